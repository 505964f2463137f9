"""control_msgs' FollowJointTrajectory, which MoveIt drives. Import it only where that exists."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from control_msgs.action import FollowJointTrajectory
from control_msgs.msg import JointTolerance
from rclpy.clock import Clock

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Cause, Ending, Goal, Outcome
from mouse_arm.control.trajectory import Tolerances
from mouse_arm.ros.convert.core import seconds
from mouse_arm.ros.convert.trajectory import read_trajectory

_Result = FollowJointTrajectory.Result
_CODES = {
    Cause.JOINT_NAMES: _Result.INVALID_JOINTS,
    Cause.OLD_STAMP: _Result.OLD_HEADER_TIMESTAMP,
    Cause.PATH_TOLERANCE: _Result.PATH_TOLERANCE_VIOLATED,
    Cause.GOAL_TOLERANCE: _Result.GOAL_TOLERANCE_VIOLATED,
}


@dataclass
class FollowJointTrajectoryAction:
    controller: MotionController
    clock: Clock
    kind: Any = FollowJointTrajectory
    name: str = "~/follow_joint_trajectory"

    def begin(self, request: FollowJointTrajectory.Goal) -> Goal:
        tolerances = Tolerances(
            path=_given(request.path_tolerance, "position"),
            path_velocity=_given(request.path_tolerance, "velocity"),
            goal=_given(request.goal_tolerance, "position"),
            lateness=late if (late := seconds(request.goal_time_tolerance)) > 0 else math.inf,
        )
        return self.controller.follow(read_trajectory(request.trajectory, self.clock), tolerances)

    def feedback(self, goal: Goal) -> FollowJointTrajectory.Feedback:
        feedback = FollowJointTrajectory.Feedback(joint_names=list(goal.targets))
        feedback.header.stamp = self.clock.now().to_msg()
        for name, target in goal.targets.items():
            joint = self.controller.estimator.joints[name]
            feedback.desired.positions.append(target)
            feedback.actual.positions.append(joint.position)
            feedback.actual.velocities.append(joint.velocity)
            feedback.error.positions.append(target - joint.position)
        return feedback

    def result(self, goal: Goal, outcome: Outcome) -> FollowJointTrajectory.Result:
        """Map an outcome to an error code. A stop or a fault has none, so counts as a miss."""
        if outcome.ending is Ending.DONE:
            code = _Result.SUCCESSFUL
        elif outcome.ending in (Ending.STOPPED, Ending.FAILED):
            code = _CODES.get(outcome.cause, _Result.GOAL_TOLERANCE_VIOLATED)
        else:
            code = _CODES.get(outcome.cause, _Result.INVALID_GOAL)
        return _Result(error_code=code, error_string=outcome.message)


def _given(tolerances: Sequence[JointTolerance], field: str) -> dict[str, float]:
    """The positive tolerances by joint. 0 (the default) and -1 both mean none here."""
    return {it.name: getattr(it, field) for it in tolerances if getattr(it, field) > 0}
