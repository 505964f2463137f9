"""How far a simulated ball is from the truth, by our method and by the published one.

Both get the same counts and the same geometry: as drawn, as calibrated, and the true one.
"""

import math

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.surface_rigs import SEEDS, BuiltRig, built_rigs
from mouse_arm.sim.surface.motions import Motion, by_hand, precession, three_axes
from mouse_arm.sim.surface.sensors import record
from mouse_arm.surface.fusion import Fusion
from mouse_arm.surface.placement import Array, SensorPlacement
from mouse_arm.surface.poses import ROTATIONS
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import all_poses

LARGEST_ERROR = 0.25  # degrees a turn
LARGEST_RATIO = 1.5  # to the true geometry's

GEOMETRIES = ("as drawn", "calibrated", "true")
METHODS = ("paper's", "ours")
PAPERS_STEP = 10  # ticks: it fuses at 100 Hz


def papers_method(placement: SensorPlacement, samples: Samples) -> Array:
    """The pose at each row by weighted triplets, each step on its own."""
    readings = np.diff(samples.totals, axis=0) * placement.count_sizes
    return ROTATIONS.integrate(
        ROTATIONS.identity, Fusion(placement).whole.solve(readings, "triplets")
    )


def errors(rig: BuiltRig, motions: list[Motion]) -> Array:
    """As (motions, GEOMETRIES, METHODS, 2): degrees a turn at the end, and degrees at the most."""
    random = rig.noise()
    found = []
    for motion in motions:
        samples = record(rig.true, motion, random)
        scored = np.arange(len(samples)) % PAPERS_STEP == 0
        scored[-1] = True
        whole_turns = int(np.linalg.norm(motion.steps, axis=1).sum() / math.tau + 0.01)
        for placement in (rig.drawn, rig.calibrated, rig.true):
            paths = papers_method(placement, samples[scored]), all_poses(placement, samples)[scored]
            for poses in paths:
                misses = ROTATIONS.offset(ROTATIONS.between(motion.poses[scored], poses))
                degrees = np.degrees(np.linalg.norm(misses, axis=1))
                found.append([degrees[-1] / whole_turns, degrees.max()])
    return np.reshape(found, (len(motions), len(GEOMETRIES), len(METHODS), 2))


def main() -> bool:
    motions = [three_axes(), by_hand(), precession()]
    found = np.vstack([errors(rig, motions) for rig in built_rigs("ball")])
    medians, worst = np.median(found, axis=0), found.max(axis=0)

    table = Table("geometry", "method", "at the end, degrees a turn", "largest on the way, degrees")
    table.caption = f"Simulated. Median / worst of {len(motions)} closed loops on {SEEDS} rigs."
    for row in np.ndindex(len(GEOMETRIES), len(METHODS)):
        cells = (f"{a:.3f} / {b:.3f}" for a, b in zip(medians[row], worst[row], strict=True))
        table.add_row(GEOMETRIES[row[0]], METHODS[row[1]], *cells)
    Console().print(table)
    (_, drawn), (paper, calibrated), (_, true) = medians[..., 0]
    print(f"Ours, calibrated: {calibrated:.3f}° a turn at the end (target {LARGEST_ERROR})")
    print(f"  {calibrated / true:.2f} times ours with the true geometry (target {LARGEST_RATIO})")
    print(f"  {calibrated / paper:.2f} times the paper's method with the same calibration")
    print(f"  1/{drawn / calibrated:.1f} of ours as drawn")
    return bool(calibrated <= LARGEST_ERROR and calibrated <= LARGEST_RATIO * true)
