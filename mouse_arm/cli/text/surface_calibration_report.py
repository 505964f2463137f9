"""The result of a ball's or a plane's calibration, as tables and as JSON."""

import math

import numpy as np
from rich.table import Table

from mouse_arm.calibration.surface.procedure import Calibration
from mouse_arm.cli.text.output import number_table, results
from mouse_arm.cli.text.surface import error_json, error_words
from mouse_arm.surface.placement import Plane, SensorPlacement
from mouse_arm.units import ANGLE, LENGTH


def notes(found: Calibration, has_distance: bool) -> list[str]:
    """What the user should know about the result, a sentence each."""
    lines = [f'Sensor "{name}" is {how}.' for name, how in found.remounted.items()]
    if 2 * len(found.remounted) >= len(found.placement.sensors):
        lines.append(
            "Loops say little about signs. Check with track that a known move reads right."
        )
    lines += [
        f"{log}: {', '.join(sensors)} failed in part of it, and the others stood in."
        for log, sensors in found.left_out.items()
    ]
    lines += [f"Not calibrated for {motion}: the logs need more." for motion in found.missing]
    if isinstance(found.placement, Plane) and not has_distance:
        lines.append("The overall scale is as given. To fit it, add --distance LOG LENGTH.")
    return lines


def as_json(found: Calibration) -> dict[str, object]:
    loops = [
        {
            "log": check.name,
            "turns": check.turns,
            "before": error_json(found.placement, check.before),
            "after": None if check.after is None else error_json(found.placement, check.after),
        }
        for check in found.checks
    ]
    return {"loops": loops, "remounted": found.remounted, "missing": found.missing}


def show(given: SensorPlacement, found: Calibration, notes: list[str]) -> None:
    results.print(_changes(given, found.placement))
    results.print('How far each loop ends from its mark. "After" is with a fit that left it out.')
    results.print(_closures(found))
    results.print("If those are not the turns that you made, correct the rig's size or cpi.")
    for note in notes:
        results.print(note)


def _closures(found: Calibration) -> Table:
    table = number_table("loop", ["turns", "before", "after"], edge=True)
    for check in found.checks:
        before, after = (
            "no other loop" if end is None else error_words(error_json(found.placement, end))
            for end in (check.before, check.after)
        )
        table.add_row(check.name, f"{check.turns:.1f}", before, after)
    return table


def _changes(given: SensorPlacement, fitted: SensorPlacement) -> Table:
    table = number_table("sensor", ["moved", "turned", "x scale", "y scale"], edge=True)
    moves = np.linalg.norm(fitted.places - given.places, axis=1)
    scales = (given.count_sizes / fitted.count_sizes - 1).reshape(-1, 2)
    for old, new, move, (x, y) in zip(given.sensors, fitted.sensors, moves, scales, strict=True):
        turn = math.acos(np.clip(old.axes[0] @ new.axes[0], -1, 1))  # of its x axis
        table.add_row(old.name, LENGTH.show(move), ANGLE.show(turn, 2), f"{x:+.2%}", f"{y:+.2%}")
    return table
