"""How far a simulated ball ends from the truth, before and after calibration."""

import math

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.surface_rigs import SEEDS, BuiltRig, built_rigs
from mouse_arm.sensing.layout import Array, Layout
from mouse_arm.sensing.surface.fusion import Fusion
from mouse_arm.sensing.surface.poses import ROTATIONS
from mouse_arm.sensing.surface.samples import Samples
from mouse_arm.sensing.surface.tracker import all_poses
from mouse_arm.sim.surface_motions import Motion, by_hand, precession, three_axes
from mouse_arm.sim.surface_sensors import record

LARGEST_ERROR = 0.25  # degrees a turn
LARGEST_RATIO = 1.5  # to the true geometry's

METHODS = ("paper's triplets, as drawn", "least squares, as drawn", "calibrated", "true geometry")


def papers_method(layout: Layout, samples: Samples) -> Array:
    """The end pose by weighted triplets, each 10 ms on its own."""
    readings = np.diff((samples[:-1:10] + samples[-1:]).totals, axis=0) * layout.count_sizes
    return ROTATIONS.end(Fusion(layout).whole.solve(readings, "triplets"))


def errors(rig: BuiltRig, motions: list[Motion]) -> Array:
    """Degrees a turn at the end, as (METHODS, motions). All methods get the same counts."""
    random = rig.noise()
    columns = []
    for motion in motions:
        samples = record(rig.true, motion, random)
        ends = [papers_method(rig.drawn, samples)]
        ends += [all_poses(layout, samples)[-1] for layout in (rig.drawn, rig.calibrated, rig.true)]
        misses = ROTATIONS.offset(ROTATIONS.between(motion.poses[-1], np.array(ends)))
        whole_turns = int(np.linalg.norm(motion.steps, axis=1).sum() / math.tau + 0.01)
        columns.append(np.degrees(np.linalg.norm(misses, axis=1)) / whole_turns)
    return np.column_stack(columns)


def main() -> bool:
    motions = [three_axes(), by_hand(), precession()]
    found = np.array([errors(rig, motions) for rig in built_rigs("ball")])
    medians = np.median(found, axis=(0, 2))

    table = Table("method", *(motion.name for motion in motions), "all", "worst")
    table.caption = f"Simulated. Degrees a turn at the end: medians over {SEEDS} rigs."
    for method, rows, median in zip(METHODS, found.swapaxes(0, 1), medians, strict=True):
        figures = (*np.median(rows, axis=0), median, rows.max())
        table.add_row(method, *(f"{figure:.3f}" for figure in figures))
    Console().print(table)
    paper, _, calibrated, true = medians
    print(f"Calibrated: {calibrated:.3f}° a turn (target {LARGEST_ERROR})")
    print(f"  {calibrated / true:.2f} times the true geometry's (target {LARGEST_RATIO})")
    print(f"  1/{paper / calibrated:.1f} of the paper's method, uncalibrated")
    return bool(calibrated <= LARGEST_ERROR and calibrated <= LARGEST_RATIO * true)
