"""Runs a planned task on an arm, step by step."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from mouse_arm.control.goal import Ending, Outcome, stop_message
from mouse_arm.control.jobs.moving import SLOWEST_SHARE
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.robot.link import ArmLink
from mouse_arm.safety.slip import SLIPPED
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.tasks.steps import Check, Grip, Home, Move, MoveBy, MoveTo, Wait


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
    plan: Sequence[PlannedStep], link: ArmLink, stops_before: int | None = None
) -> Iterator[StepReport]:
    """Run the steps in order, up to and including the first that does not succeed.

    A stop ends the task, in a `wait` or between two steps too, and even if a reset has followed.
    `stops_before` is `link.stops.count` when the task was ordered, if that was before planning.
    """
    before = link.stops.count if stops_before is None else stops_before

    for planned in plan:
        began = link.now()
        outcome = perform(planned, link, before)
        seconds, true = link.now() - began, link.true()
        report = StepReport(planned, outcome, began, seconds, link.sensed(), true)
        yield report
        if not report.ok:
            return


def perform(planned: PlannedStep, link: ArmLink, stops_before: int) -> Outcome:
    """Run one step, unless the arm has been stopped since `link.stops.count` was as given."""

    def was_stopped() -> bool:
        return link.stops.count != stops_before

    match planned.step.action:
        case _ if was_stopped():
            return _stopped(link)
        case Grip(close, must_hold):
            outcome = link.grip(close)
            if must_hold and outcome.holding is False:
                return replace(outcome, ending=Ending.FAILED, message="The gripper holds nothing.")
            return outcome
        case Home(names, here):
            return link.home(names, here)
        case Check():
            return _check(planned.moves, link)
        case Wait(seconds):
            return _wait(seconds, link, lambda: was_stopped() or link.outputs.stopped)
        case Move(share=share) | MoveBy(share=share) | MoveTo(share=share):
            return link.pursue(Move(planned.target, max(share, SLOWEST_SHARE)))
        case _:
            assert planned.trajectory
            return link.follow(planned.trajectory)


def _check(joints: Sequence[str], link: ArmLink) -> Outcome:
    if unknown := [name for name in link.unreferenced() if name in joints]:
        return Outcome(Ending.REFUSED, f'"{unknown[0]}" has no reference to check. Home it first.')
    outcome = link.home(joints)
    has_slipped = outcome.ending is Ending.DONE and SLIPPED in outcome.message
    return replace(outcome, ending=Ending.FAILED) if has_slipped else outcome


def _wait(seconds: float, link: ArmLink, is_stopped: Callable[[], bool]) -> Outcome:
    link.wait(seconds, until=is_stopped)
    return _stopped(link) if is_stopped() else Outcome(Ending.DONE, uncertainty=link.uncertainty())


def _stopped(link: ArmLink) -> Outcome:
    return Outcome(Ending.STOPPED, stop_message(link.stops.reason))
