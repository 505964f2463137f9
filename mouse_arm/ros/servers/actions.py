"""The move, follow, home and grip actions, each as a mapping of its messages to a goal."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mouse_arm_interfaces import msg
from mouse_arm_interfaces.action import Follow, Grip, Home, Move
from rclpy.clock import Clock

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Ending, Goal, Outcome
from mouse_arm.ros.convert.trajectory import read_trajectory

_GRASPS = {None: Grip.Result.UNKNOWN, False: Grip.Result.EMPTY, True: Grip.Result.HOLDING}


@dataclass
class MoveAction:
    controller: MotionController
    kind: Any = Move
    name: str = "move"

    def begin(self, request: Move.Goal) -> Goal:
        move = self.controller.move_by if request.relative else self.controller.move
        return move(request.names, request.positions, request.speed or 1.0)

    def feedback(self, goal: Goal) -> Move.Feedback:
        positions = self.controller.positions
        return Move.Feedback(
            names=list(goal.targets),
            positions=[positions[name] for name in goal.targets],
            remaining=[target - positions[name] for name, target in goal.targets.items()],
        )

    def result(self, goal: Goal, outcome: Outcome) -> Move.Result:
        positions = self.controller.positions
        return Move.Result(
            names=list(positions), positions=list(positions.values()), **_fields(outcome)
        )


@dataclass
class FollowAction:
    controller: MotionController
    clock: Clock
    kind: Any = Follow
    name: str = "follow"

    def begin(self, request: Follow.Goal) -> Goal:
        trajectory = read_trajectory(request.trajectory, self.clock)
        return (self.controller.try_out if request.dry_run else self.controller.follow)(trajectory)

    def feedback(self, goal: Goal) -> Follow.Feedback:
        return Follow.Feedback(progress=goal.progress)

    def result(self, goal: Goal, outcome: Outcome) -> Follow.Result:
        stray, closures = goal.forecast.stray, goal.forecast.closures
        return Follow.Result(expected_stray=stray, expected_closures=closures, **_fields(outcome))


@dataclass
class HomeAction:
    controller: MotionController
    kind: Any = Home
    name: str = "home"

    def begin(self, request: Home.Goal) -> Goal:
        return self.controller.home(request.names, request.here)

    def feedback(self, goal: Goal) -> Home.Feedback:
        return Home.Feedback(joint=next(iter(goal.targets), ""), progress=goal.progress)

    def result(self, goal: Goal, outcome: Outcome) -> Home.Result:
        return Home.Result(**_fields(outcome))


@dataclass
class GripAction:
    controller: MotionController
    kind: Any = Grip
    name: str = "grip"

    def begin(self, request: Grip.Goal) -> Goal:
        return self.controller.grip(request.close)

    def feedback(self, goal: Goal) -> Grip.Feedback:
        return Grip.Feedback(progress=goal.progress)

    def result(self, goal: Goal, outcome: Outcome) -> Grip.Result:
        return Grip.Result(grasp=_GRASPS[outcome.holding], **_fields(outcome))


def read_result(result: Any, joints: Sequence[str]) -> Outcome:
    """The `Outcome` in the result message of any of these actions."""
    grasp = getattr(result, "grasp", Grip.Result.UNKNOWN)
    holding = None if grasp == Grip.Result.UNKNOWN else grasp == Grip.Result.HOLDING
    ending = Ending(result.outcome.code)
    uncertainty = dict(zip(joints, result.outcome.uncertainty, strict=False))
    return Outcome(
        ending, result.outcome.message, result.closures, holding=holding, uncertainty=uncertainty
    )


def _fields(outcome: Outcome) -> dict[str, Any]:
    return {
        "success": outcome.ending is Ending.DONE,
        "outcome": msg.Outcome(
            code=int(outcome.ending),
            message=outcome.message,
            uncertainty=list(outcome.uncertainty.values()),
        ),
        "closures": outcome.closures,
    }
