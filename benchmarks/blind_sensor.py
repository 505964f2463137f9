"""How soon a ball sensor that goes blind in mid-turn is named, and what it costs."""

import math
from copy import deepcopy

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.surface_rigs import SEEDS, BuiltRig, built_rigs
from mouse_arm.sim.surface.motions import Motion, by_hand, precession, three_axes
from mouse_arm.sim.surface.sensors import Dropout, record
from mouse_arm.surface.placement import Array, SensorPlacement
from mouse_arm.surface.poses import ROTATIONS
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import all_poses, track

LONGEST_DELAY = 0.1  # s
LARGEST_COST = 1.0  # degrees

GEOMETRIES = ("as drawn", "calibrated", "true")


def trial(
    placement: SensorPlacement, sound: Samples, blinded: Samples, dropout: Dropout
) -> list[float]:
    """Seconds until it is named, degrees added at the end, and seconds of blaming another."""
    stretches = list(track(placement, [blinded]))
    troubles = [trouble for stretch in stretches for trouble in stretch.troubles]
    named = [trouble.end for trouble in troubles if dropout.sensor in trouble.verdict.faults]
    wrong = [trouble for trouble in troubles if set(trouble.verdict.faults) - {dropout.sensor}]
    added = ROTATIONS.between(all_poses(placement, sound)[-1], stretches[-1].poses[-1])
    return [
        min(named, default=math.inf) - dropout.start,
        math.degrees(np.linalg.norm(ROTATIONS.offset(added))),
        sum(trouble.end - trouble.start for trouble in wrong),
    ]


def trials(rig: BuiltRig, motions: list[Motion]) -> Array:
    """Each sensor fails once in each motion, for good and unreported: (9, GEOMETRIES, 3)."""
    random = rig.noise()
    found = []
    for motion in motions:
        for sensor in range(len(rig.true.sensors)):
            dropout = Dropout(sensor, start=random.uniform(0.4, 0.6) * motion.duration)
            sound = record(rig.true, motion, deepcopy(random))
            blinded = record(rig.true, motion, random, [dropout])
            placements = rig.drawn, rig.calibrated, rig.true
            found.append([trial(placement, sound, blinded, dropout) for placement in placements])
    return np.array(found)


def main() -> bool:
    motions = [three_axes(), by_hand(), precession()]
    found = np.vstack([trials(rig, motions) for rig in built_rigs("ball")])

    table = Table("geometry", "named after, ms", "adds, degrees", "another blamed, ms")
    table.caption = f"Simulated. Median / worst of {len(found)} failures on {SEEDS} rigs."
    for name, rows in zip(GEOMETRIES, found.swapaxes(0, 1) * [1e3, 1, 1e3], strict=True):
        cells = zip(np.median(rows, axis=0), rows.max(axis=0), (0, 2, 0), strict=True)
        table.add_row(name, *(f"{middle:.{n}f} / {worst:.{n}f}" for middle, worst, n in cells))
    table.add_row("target", f"{1e3 * LONGEST_DELAY:.0f}", f"{LARGEST_COST:.0f}", style="dim")
    Console().print(table)
    delay, cost, _ = found[:, 1:].max(axis=(0, 1))
    return bool(delay <= LONGEST_DELAY and cost < LARGEST_COST)
