"""How close the simulated cylindrical arm gets to its targets, and with how many closures."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from random import Random

import numpy as np
from rich.console import Console
from rich.table import Table

from mouse_arm.errors import MouseArmError
from mouse_arm.rig.load import load_rig
from mouse_arm.robot.link import ArmLink
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.robot.runner import StepReport, run_plan
from mouse_arm.tasks.plan import PlannedStep, local_solver, plan_task
from mouse_arm.tasks.steps import Move, MoveBy, Step

RIG = load_rig("cylindrical")
WIRING = RIG.require_drivetrain()
SEEDS = 20
RANDOM_MOVES = 200

MM, DEG = 1e-3, math.pi / 180
# Table 4 of Talabani's paper.
TABLE_4 = [
    ("lift", 240.84 * MM),
    ("waist", 55.38 * DEG),
    ("reach", 101.73 * MM),
    ("lift", -17.41 * MM),
    ("lift", 7.56 * MM),
    ("waist", -15.68 * DEG),
    ("wrist", 116.73 * DEG),
    ("wrist", -116.73 * DEG),
    ("waist", 15.68 * DEG),
    ("lift", -7.56 * MM),
    ("lift", 7.56 * MM),
    ("waist", -15.61 * DEG),
    ("lift", -9.57 * MM),
    ("lift", 403.64 * MM),
    ("waist", -43.75 * DEG),
    ("reach", 200.52 * MM),
]
# Two moves that are not scored give the others room: chained from zero, they leave the limits.
ROOM_BEFORE = {0: {"waist": 10 * DEG, "wrist": 10 * DEG}, 13: {"lift": 10 * MM}}
SCORED = "scored"


def table_4_plan() -> list[PlannedStep]:
    steps = []
    for index, (joint, distance) in enumerate(TABLE_4):
        if index in ROOM_BEFORE:
            steps.append(Step(Move(ROOM_BEFORE[index]), "making room"))
        steps.append(Step(MoveBy({joint: distance}), f"move {index + 1}", SCORED))
    return _plan(steps)


def random_plan(moves: int, seed: int, span: float = 1.0) -> list[PlannedStep]:
    """All joints at once, each to anywhere in the first `span` of its range."""
    random = Random(seed)
    targets = [
        {axis.name: random.uniform(0, span * axis.joint.limits[1]) for axis in WIRING.axes}
        for _ in range(moves)
    ]
    return _plan([Step(Move(target), "random move", SCORED) for target in targets])


def scored_reports(plan: Sequence[PlannedStep], robot: ArmLink) -> list[StepReport]:
    reports = list(run_plan(plan, robot))
    if not reports[-1].ok:
        raise MouseArmError(f"{reports[-1].planned.step.place}: {reports[-1].outcome.message}")
    return [report for report in reports if report.planned.step.label == SCORED]


def figures(reports: Sequence[StepReport]) -> dict[str, float]:
    """The largest errors in counts, and the closures for each joint that a move moved."""
    errors = np.array([report.errors(axis) for report in reports for axis in WIRING.axes])
    closures = sum(report.outcome.closures for report in reports)
    return {
        "sensed": np.abs(errors[:, 0]).max(),
        "true": np.abs(errors[:, 1]).max(),
        "drift": np.abs(errors[:, 0] - errors[:, 1]).max(),
        "closures": closures / sum(len(report.planned.moves) for report in reports),
    }


def main() -> bool:
    table = Table("run", "moves", "sensed", "true", "sensed - true", "closures")
    table.caption = "Simulated. Largest errors in counts; mean closures for each joint moved."
    met = True
    for name, reports in _runs():
        found = figures(reports)
        table.add_row(name, str(len(reports)), *(f"{value:.2f}" for value in found.values()))
        met &= found["sensed"] <= 1 and max(found["true"], found["drift"], found["closures"]) <= 2
    table.add_row("target", "", "1", "2", "2", "2", style="dim")
    Console().print(table)
    return met


def _runs() -> Iterator[tuple[str, list[StepReport]]]:
    from mouse_arm.robot.remote.own_nodes import link_to_own_nodes

    plan = table_4_plan()
    print(f"Table 4 with {SEEDS} seeds", flush=True)
    runs = [scored_reports(plan, SimulatedLink(WIRING, seed)) for seed in range(SEEDS)]
    yield "Table 4, direct", [report for reports in runs for report in reports]

    print("Table 4 through the nodes, in real time, with every core busy", flush=True)
    with _busy_cores(), link_to_own_nodes(RIG, seed=0) as client:
        reports = scored_reports(plan, client)
    yield "Table 4, nodes, busy", reports

    print(f"{RANDOM_MOVES} random moves", flush=True)
    yield "random, direct", scored_reports(random_plan(RANDOM_MOVES, 0), SimulatedLink(WIRING, 0))


def _plan(steps: list[Step]) -> list[PlannedStep]:
    return plan_task(steps, WIRING, local_solver(RIG.require_arm()))


@contextmanager
def _busy_cores() -> Iterator[None]:
    spin = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(10**6))"
    with ExitStack() as stack:
        for _ in os.sched_getaffinity(0):
            process = subprocess.Popen([sys.executable, "-c", spin], start_new_session=True)
            stack.enter_context(process)
            stack.callback(process.kill)
        yield
