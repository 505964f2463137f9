"""Scores rows of moves by the simulator's truth, for the benchmarks of real mechanics."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from rich.console import Console
from rich.table import Table

from mouse_arm.control.goal import Ending, Outcome
from mouse_arm.robot.local.arm import SimulatedLink

MOVES = 200  # in a row
LEAST_ARRIVED = 0.99

_Row = TypeVar("_Row")


@dataclass
class Score:
    """One row's moves so far. Distances are in counts, and of the moves that ended `DONE`."""

    name: str
    moves: int = 0
    arrived: int = 0
    worst_error: float = 0.0
    closures: int = 0
    largest_uncertainty: float = 0.0
    overclaims: int = 0  # ended `DONE` farther off than tolerance, uncertainty and a count
    first_failure: str = ""

    @property
    def passed(self) -> bool:
        return self.arrived >= LEAST_ARRIVED * self.moves and not self.overclaims

    def move(
        self, robot: SimulatedLink, targets: Mapping[str, float], linger: float = 0.0
    ) -> Outcome:
        """Make and score a move. The truth is read at its end, and again `linger` seconds later.

        After a failure the latch is cleared, so that the row can go on.
        """
        outcome = robot.move(targets)
        self.moves += 1
        self.closures += outcome.closures
        if outcome.ending is not Ending.DONE:
            self.first_failure = self.first_failure or outcome.message
            robot.wait(1.0)
            robot.reset()
            return outcome
        self.arrived += 1
        truths = [robot.true()]
        if linger:
            robot.wait(linger)
            truths.append(robot.true())
        overclaims = False
        for axis in robot.drivetrain.axes:
            if (target := targets.get(axis.name)) is not None:
                error = max(abs(true[axis.name] - target) for true in truths) / axis.sensor.scale
                uncertainty = outcome.uncertainty[axis.name] / axis.sensor.scale
                noise = robot.controller.estimator.joints[axis.name].noise
                overclaims |= error > axis.sensor.tolerance_at(noise) + uncertainty + 1
                self.worst_error = max(self.worst_error, error)
                self.largest_uncertainty = max(self.largest_uncertainty, uncertainty)
        self.overclaims += overclaims
        return outcome


def score_rows(score: Callable[[_Row], Score], rows: Sequence[_Row]) -> list[Score]:
    """Score the rows on every core. `score` and the rows must be picklable."""
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return list(pool.map(score, rows))


def print_scores(scores: Sequence[Score], title: str) -> bool:
    """Print the table, and return whether every row met its targets."""
    headings = ("plant", "arrived", "true error", "closures", "uncertainty", "overclaims")
    table = Table(*headings, title=title)
    table.caption = (
        "Simulated. The worst error and the largest uncertainty are in counts, and closures are "
        "the mean for a move. An overclaim is a DONE farther from the truth than its tolerance, "
        "its uncertainty and a count."
    )
    for it in scores:
        table.add_row(
            it.name,
            f"{it.arrived}/{it.moves}",
            f"{it.worst_error:.2f}",
            f"{it.closures / max(it.moves, 1):.2f}",
            f"{it.largest_uncertainty:.0f}",
            str(it.overclaims),
            style=None if it.passed else "red",
        )
    table.add_row("target", f"{LEAST_ARRIVED:.0%}", "", "", "", "0", style="dim")
    Console().print(table)
    for it in scores:
        if it.first_failure:
            print(f"{it.name}: {it.first_failure}")
    return all(it.passed for it in scores)
