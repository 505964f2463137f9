"""Runs a planned task on a robot, whether that is reached through ROS or directly."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from mouse_arm.control.goal import Ending, Outcome, stop_message
from mouse_arm.control.stops import StopCounter
from mouse_arm.control.trace import Trace
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.tasks.steps import Grip, Home, Wait


class Robot(Protocol):
    """An arm whose methods return when they are done."""

    positions: dict[str, float]  # the latest that were sensed
    outputs: Outputs  # the latest
    stops: StopCounter
    trace: Trace | None  # if one is set, it receives both, with their times by `now`

    def now(self) -> float: ...

    def move(self, targets: Mapping[str, float]) -> Outcome: ...

    def follow(self, trajectory: Trajectory) -> Outcome: ...

    def home(self, names: Sequence[str] = (), here: bool = False) -> Outcome: ...

    def grip(self, close: bool) -> Outcome: ...

    def wait(self, seconds: float, until: Callable[[], bool] = ...) -> None:
        """Let time pass. It returns early once `until` is true."""

    def sensed(self) -> dict[str, float]: ...

    def true(self) -> dict[str, float]:
        """Where the joints really are, if they are simulated."""


@dataclass(frozen=True)
class StepReport:
    planned: PlannedStep
    outcome: Outcome
    began: float
    seconds: float
    sensed: dict[str, float]
    true: dict[str, float]

    @property
    def ok(self) -> bool:
        return self.outcome.ending is Ending.DONE

    def errors(self, axis: Axis) -> tuple[float, float]:
        """How many counts past its target a joint ended: by its sensor, and truly (or NaN)."""
        target, scale = self.planned.target[axis.name], axis.sensor.scale
        true = self.true.get(axis.name, math.nan)
        return (self.sensed[axis.name] - target) / scale, (true - target) / scale


def run_plan(
    plan: Sequence[PlannedStep], robot: Robot, stops_before: int | None = None
) -> Iterator[StepReport]:
    """Run the steps in order, up to and including the first that does not succeed.

    A stop ends the task, in a `wait` or between two steps too, and even if a reset has followed.
    `stops_before` is `robot.stops.count` when the task was ordered, if that was before planning.
    """
    before = robot.stops.count if stops_before is None else stops_before

    def was_stopped() -> bool:
        return robot.stops.count != before

    for planned in plan:
        began = robot.now()
        outcome = _stopped(robot) if was_stopped() else _perform(planned, robot, was_stopped)
        seconds = robot.now() - began
        true = robot.true()
        report = StepReport(planned, outcome, began, seconds, robot.sensed(), true)
        yield report
        if not report.ok:
            return


def _perform(planned: PlannedStep, robot: Robot, was_stopped: Callable[[], bool]) -> Outcome:
    match planned.step.action:
        case Grip(close, must_hold):
            outcome = robot.grip(close)
            if must_hold and outcome.holding is False:
                return replace(outcome, ending=Ending.FAILED, message="The gripper holds nothing.")
            return outcome
        case Home(names, here):
            return robot.home(names, here)
        case Wait(seconds):
            return _wait(seconds, robot, lambda: was_stopped() or robot.outputs.stopped)
        case _ if planned.trajectory:
            return robot.follow(planned.trajectory)
        case _:
            return robot.move(planned.target)


def _wait(seconds: float, robot: Robot, is_stopped: Callable[[], bool]) -> Outcome:
    robot.wait(seconds, until=is_stopped)
    return _stopped(robot) if is_stopped() else Outcome(Ending.DONE)


def _stopped(robot: Robot) -> Outcome:
    return Outcome(Ending.STOPPED, stop_message(robot.stops.reason))
