"""Runs a planned task on a robot, whether that is reached through ROS or directly."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from mouse_arm.control.goal import Ending, Outcome, stop_message
from mouse_arm.control.plan import PlannedStep
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.devices.lease import Outputs
from mouse_arm.rig.steps import Grip, Home, Wait
from mouse_arm.rig.wiring import Axis


@dataclass
class Trace:
    """What was seen during a run, by the robot's `now`."""

    positions: list[tuple[float, dict[str, float]]] = field(default_factory=list)
    outputs: list[tuple[float, Outputs]] = field(default_factory=list)

    def add_positions(self, time: float, positions: dict[str, float]) -> None:
        if not self.positions or positions != self.positions[-1][1]:
            self.positions.append((time, positions))

    def add_outputs(self, time: float, outputs: Outputs) -> None:
        """Only when a direction or the latch changes: a duty does with every sample."""
        if not self.outputs or _gist(outputs) != _gist(self.outputs[-1][1]):
            self.outputs.append((time, outputs))


def _gist(outputs: Outputs) -> tuple[bool, list[int]]:
    return outputs.stopped, [motor.forward - motor.reverse for motor in outputs.motors]


class Robot(Protocol):
    """An arm whose methods return when they are done."""

    trace: Trace

    def now(self) -> float: ...

    def move(self, targets: Mapping[str, float]) -> Outcome: ...

    def follow(self, trajectory: Trajectory) -> Outcome: ...

    def home(self, names: Sequence[str] = (), here: bool = False) -> Outcome: ...

    def grip(self, close: bool) -> Outcome: ...

    def wait(self, seconds: float) -> None: ...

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


def run_plan(plan: Sequence[PlannedStep], robot: Robot) -> Iterator[StepReport]:
    """Run the steps in order, up to and including the first that does not succeed."""
    for planned in plan:
        began = robot.now()
        outcome = _perform(planned, robot)
        seconds = robot.now() - began
        true = robot.true()
        report = StepReport(planned, outcome, began, seconds, robot.sensed(), true)
        yield report
        if not report.ok:
            return


def _perform(planned: PlannedStep, robot: Robot) -> Outcome:
    match planned.step.action:
        case Grip(close, must_hold):
            outcome = robot.grip(close)
            if must_hold and outcome.holding is False:
                return replace(outcome, ending=Ending.FAILED, message="The gripper holds nothing.")
            return outcome
        case Home(names, here):
            return robot.home(names, here)
        case Wait(seconds):
            return _wait(seconds, robot)
        case _ if planned.trajectory:
            return robot.follow(planned.trajectory)
        case _:
            return robot.move(planned.target)


def _wait(seconds: float, robot: Robot) -> Outcome:
    """No goal is there to be stopped, and a reset must not let the task go on."""
    seen = len(robot.trace.outputs)
    robot.wait(seconds)
    for _, outputs in robot.trace.outputs[seen:] or robot.trace.outputs[-1:]:
        if outputs.stopped:
            return Outcome(Ending.STOPPED, stop_message(outputs.stop_reason))
    return Outcome(Ending.DONE)
