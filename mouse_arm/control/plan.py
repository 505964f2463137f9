"""Works a task out into joint targets, so that all of it is checked before anything moves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mouse_arm.control.limits import check_targets
from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import pose_from_xyz_rpy
from mouse_arm.rig.task import Grip, Move, MoveBy, MoveTo, Step
from mouse_arm.rig.wiring import Wiring

# Gives the joint positions for a target that are nearest to a seed, or raises `InputError`.
Solver = Callable[[MoveTo, list[float]], list[float]]


@dataclass(frozen=True)
class PlannedStep:
    step: Step
    target: dict[str, float]  # where every joint is to be after it
    moves: tuple[str, ...]  # the joints whose target it changes


def local_solver(arm: Arm) -> Solver:
    def solve(goal: MoveTo, seed: list[float]) -> list[float]:
        found = arm.ik(pose_from_xyz_rpy(goal.xyz, goal.rpy) if goal.rpy else goal.xyz, seed=seed)
        if not len(found.solutions):
            raise InputError(found.message)
        return [float(position) for position in found.solutions[0]]

    return solve


def plan_task(steps: Sequence[Step], wiring: Wiring, solve: Solver) -> list[PlannedStep]:
    """The task as it would run from the origin. Raises `InputError`, naming step and joint."""
    joints = [axis.joint for axis in wiring.axes]
    target = {axis.name: axis.origin for axis in wiring.axes}
    plan = []
    for step in steps:
        try:
            if isinstance(step.action, Grip) and not wiring.gripper:
                raise InputError("This rig's wiring has no gripper. Add one, or remove the step.")
            after = target | _new_targets(step, target, solve)
            after = check_targets(joints, list(after), list(after.values()))
        except InputError as error:
            raise InputError(f"{step.place}: {error}") from None
        moves = tuple(
            axis.name
            for axis in wiring.axes
            if abs(after[axis.name] - target[axis.name]) > axis.sensor.scale / 2
        )
        plan.append(PlannedStep(step, after, moves))
        target = after
    return plan


def _new_targets(step: Step, last: dict[str, float], solve: Solver) -> dict[str, float]:
    match step.action:
        case Move(positions):
            return positions
        case MoveBy(distances):
            return {name: last[name] + distance for name, distance in distances.items()}
        case MoveTo() as goal:
            return dict(zip(last, solve(goal, list(last.values())), strict=True))
        case _:
            return {}
