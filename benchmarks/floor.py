"""How far a simulated floor robot strays on a figure of eight, before and after calibration."""

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.surface_rigs import SEEDS, BuiltRig, built_rigs
from mouse_arm.sim.surface.motions import Motion, figure_of_eight
from mouse_arm.sim.surface.sensors import record
from mouse_arm.surface.placement import Array
from mouse_arm.surface.tracker import all_poses

LENGTH = 10.0  # m
LARGEST_RATIO = 1.5  # to the true geometry's

GEOMETRIES = ("as drawn", "calibrated", "true")


def errors(rig: BuiltRig, motion: Motion) -> Array:
    """For each of GEOMETRIES, in metres: the largest error on the way, and the last."""
    samples = record(rig.true, motion, rig.noise())
    paths = np.array([all_poses(each, samples) for each in (rig.drawn, rig.calibrated, rig.true)])
    misses = np.linalg.norm((paths - motion.poses)[..., :2], axis=2)
    return np.column_stack([misses.max(axis=1), misses[:, -1]])


def main() -> bool:
    motion = figure_of_eight(LENGTH)
    found = np.array([errors(rig, motion) for rig in built_rigs("planar")])
    medians = np.median(found, axis=0)

    table = Table("geometry", "largest on the way", "at the end", "of the distance")
    table.caption = f"Simulated. Medians over {SEEDS} rigs, on {LENGTH:.0f} m."
    for name, (largest, end) in zip(GEOMETRIES, medians, strict=True):
        table.add_row(name, f"{1e3 * largest:.1f} mm", f"{1e3 * end:.1f} mm", f"{end / LENGTH:.2%}")
    Console().print(table)
    _, calibrated, true = medians[:, 0]
    rig_by_rig = np.median(found[:, 1, 0] / found[:, 2, 0])
    print(f"Largest error, calibrated to true (target {LARGEST_RATIO}):")
    print(f"  {calibrated / true:.2f} between the medians, {rig_by_rig:.2f} as the median ratio")
    return bool(max(calibrated / true, rig_by_rig) <= LARGEST_RATIO)
