"""The result of an arm's calibration, as a table and as JSON."""

from collections.abc import Sequence

from mouse_arm.calibration.arm.result import JointCalibration
from mouse_arm.cli.text.output import results, text_table


def as_json(found: JointCalibration) -> dict[str, object]:
    keys = ("motor_reversed", "sensor_reversed", "scale", "ends", "limits", "notes")
    of_motor = ("speed", "spin_up", "coast", "dead_band", "backlash")
    return {key: getattr(found, key) for key in (*keys, *of_motor)}


def show(joints: Sequence[JointCalibration], hardware: str) -> None:
    table = text_table(["joint", "", "the rig had", "measured"])
    for found in joints:
        for index, row in enumerate(_rows(found)):
            table.add_row("" if index else found.axis.name, *row)
    results.print(f"\nMeasured on {'real' if hardware == 'real' else 'simulated'} hardware:")
    results.print(table)
    for found in joints:
        for note in found.notes:
            results.print(f'"{found.axis.name}": {note}')


def _rows(found: JointCalibration) -> list[tuple[str, str, str]]:
    axis, show = found.axis, found.axis.joint.dimension.show
    parts = (("motor", found.motor_reversed), ("sensor", found.sensor_reversed))
    wrong = " and ".join(part for part, is_reversed in parts if is_reversed)
    rows = [
        ("direction", "", f"{wrong} reversed" if wrong else "as the rig had it"),
        ("one count", show(axis.sensor.scale, 5), show(found.scale, 5)),
    ]
    if found.ends:
        rows.append(("potentiometer", "", " to ".join(map(show, found.ends))))
    for key, dimension in found.motor_keys.items():
        had, measured = (dimension.show(getattr(it, key)) for it in (axis.motor, found))
        rows.append((key.replace("_", " "), had, measured))
    return rows
