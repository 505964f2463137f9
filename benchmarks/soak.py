"""Random moves for an hour of virtual time, and for ten minutes through the nodes."""

import os
from collections.abc import Sequence

import psutil
from rich.console import Console
from rich.table import Table

from benchmarks.accuracy import RIG, WIRING, figures, random_plan, scored_reports
from benchmarks.process_memory import megabytes
from mouse_arm.control.runner import Robot
from mouse_arm.direct import DirectRobot
from mouse_arm.nodes.task_client import arm_client

MOST_DRIFT = 2  # counts
MOST_GROWTH = 2  # MB
WARM_UP = 0.2  # of the run, before memory is first read


def soak(robot: Robot, seconds: float, pids: Sequence[int]) -> tuple[int, float, float, float]:
    """Moves; the drift in the first tenth and in all; and the most that a process grew."""
    moves, early, drift, before = 0, 0.0, 0.0, None
    while robot.now() < seconds:
        reports = scored_reports(random_plan(3, seed=moves, span=0.1), robot)
        robot.trace.positions.clear()
        robot.trace.outputs.clear()
        moves, drift = moves + len(reports), max(drift, figures(reports)["drift"])
        early = drift if robot.now() < seconds / 10 else early
        if before is None and robot.now() > WARM_UP * seconds:
            before = [megabytes(pid) for pid in pids]
    growth = max(megabytes(pid) - held for pid, held in zip(pids, before or (), strict=True))
    return moves, early, drift, growth


def main() -> bool:
    runs = {"an hour, direct": soak(DirectRobot(WIRING, 0), 3600, [os.getpid()])}
    print("Ten minutes through the nodes", flush=True)
    with arm_client(RIG, seed=0) as client:
        pids = [child.pid for child in psutil.Process().children(recursive=True)]
        runs["ten minutes, nodes"] = soak(client, 600, pids)

    table = Table("run", "moves", "drift, first tenth", "drift, all", "growth, MB")
    table.caption = "Simulated. Drift is the largest gap between sensed and true, in counts."
    for name, (moves, *values) in runs.items():
        table.add_row(name, str(moves), *(f"{value:.2f}" for value in values))
    Console().print(table)
    return all(drift <= MOST_DRIFT and growth <= MOST_GROWTH for *_, drift, growth in runs.values())
