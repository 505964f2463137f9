"""`describe` for a ball or a plane: the sensors' resolution, top speed and redundancy."""

import argparse

from rich.table import Table

from mouse_arm.cli.text.output import number_table, print_json, results, save_picture
from mouse_arm.rig.load import Rig
from mouse_arm.surface.observability import ASSUMED_MAX_SPEED, Advice, advise
from mouse_arm.surface.placement import INCH, Ball, SensorPlacement
from mouse_arm.units import ANGLE, ANGULAR_SPEED, LENGTH, SPEED

_BALL_AXES = [(f"about {axis}", ANGLE, ANGULAR_SPEED) for axis in "xyz"]
_PLANE_AXES = [("x", LENGTH, SPEED), ("y", LENGTH, SPEED), ("yaw", ANGLE, ANGULAR_SPEED)]


def describe(rig: Rig, args: argparse.Namespace) -> int:
    placement = rig.require_placement()
    advice = advise(placement)
    surface = "a floor"
    if isinstance(placement, Ball):
        surface = f"a ball of radius {LENGTH.show(placement.radius)}"
    title = f"{rig.name}: {len(placement.sensors)} sensors on {surface}"
    if args.plot:
        from mouse_arm.cli.plots.surface import draw_placement

        save_picture(draw_placement(title, placement), args.plot)
    if args.json:
        print_json(_as_json(placement, advice))
    else:
        results.print(title, _table(placement, advice), *_remarks(placement, advice), sep="\n")
    return 0


def _as_json(placement: SensorPlacement, advice: Advice) -> dict[str, object]:
    return {
        "ok": True,
        "sensors": placement.names,
        "resolution": advice.resolution.tolist(),
        "top_speed": advice.top_speed.tolist(),
        "weakest_axis": advice.weakest_axis.tolist(),
        "can_lose": [name for name, unseen in advice.blind_spots.items() if not unseen],
    }


def _table(placement: SensorPlacement, advice: Advice) -> Table:
    table = number_table("motion", ["resolution", "top speed"], edge=True)
    axes = _BALL_AXES if isinstance(placement, Ball) else _PLANE_AXES
    rows = zip(axes, advice.resolution, advice.top_speed, strict=True)
    for (name, size, rate), step, top in rows:
        table.add_row(name, size.show(step, 4), rate.show(top, 0))
    return table


def _remarks(placement: SensorPlacement, advice: Advice) -> list[str]:
    step = ANGLE.show(advice.weakest_resolution, 4)
    remarks = [f"Weakest axis: {advice.weakest_words}, resolved to {step}."]
    if spare := [name for name, unseen in advice.blind_spots.items() if not unseen]:
        remarks.append(f"It can lose any one of: {', '.join(spare)}.")
    remarks += [
        f"It cannot lose {name}: nothing else sees {unseen}."
        for name, unseen in advice.blind_spots.items()
        if unseen
    ]
    if unknown := [sensor.name for sensor in placement.sensors if not sensor.max_speed]:
        remarks.append(
            f"Top speeds assume {ASSUMED_MAX_SPEED / INCH:.0f} in/s for {', '.join(unknown)}. "
            'Give each sensor its "max_speed".'
        )
    return remarks
