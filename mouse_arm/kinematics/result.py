"""The result of inverse kinematics, and the messages for targets with no solution."""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from mouse_arm.kinematics.joint import Joint
from mouse_arm.kinematics.target import APPROACH, PITCH, POSE
from mouse_arm.kinematics.transforms import Array
from mouse_arm.units import LENGTH, Dimension

ORIENTATIONS = {POSE: "orientation", APPROACH: "approach direction", PITCH: "pitch"}


class Reason(IntEnum):
    """Why inverse kinematics found no solution. SolveIK.srv has the same numbers."""

    SOLVED = 0
    OUT_OF_REACH = 1
    JOINT_LIMIT = 2
    ORIENTATION = 3


class IKResult(NamedTuple):
    """The joint vectors that reach a target, nearest to the seed first, or why none does."""

    solutions: list[Array]
    reason: Reason = Reason.SOLVED
    message: str = ""
    nearest: Array | None = None  # on request, when there is no solution

    def __bool__(self) -> bool:
        return bool(self.solutions)


class Attempt(NamedTuple):
    """The raw result of one IK method, before a failure is diagnosed."""

    solutions: list[list[float]]
    tries: Sequence[list[float]] = ()  # without solutions: where it came closest
    blocked: Sequence[list[float]] = ()  # where to look for one outside the limits, best first


def out_of_reach(distance: float) -> IKResult:
    message = f"No solution: the position is out of reach by {_show(distance, LENGTH, distance)}."
    return IKResult([], Reason.OUT_OF_REACH, message)


def past_limits(joints: Sequence[Joint], q: Sequence[float]) -> IKResult:
    """The result for a target that is reached only by `q`, which is outside the limits."""
    clauses = [limit_clause(joint, position) for joint, position in _outside(joints, q)]
    return IKResult([], Reason.JOINT_LIMIT, f"No solution: {'; '.join(clauses)}.")


def wrong_orientation(constraint: int) -> IKResult:
    aim = ORIENTATIONS[constraint]
    message = f"No solution: the position is reachable, but not with that {aim}."
    return IKResult([], Reason.ORIENTATION, message)


def limits_warning(joints: Sequence[Joint], q: Sequence[float]) -> str:
    """A sentence that names the joints outside their limits; empty if none is."""
    outside = [f'"{joint.name}"' for joint, _ in _outside(joints, q)]
    return f"Outside the limits: {', '.join(outside)}." if outside else ""


def _outside(joints: Sequence[Joint], q: Sequence[float]) -> list[tuple[Joint, float]]:
    pairs = zip(joints, q, strict=True)
    return [(joint, at) for joint, at in pairs if abs(at - joint.clamp(at)) > 1e-9]


def limit_clause(joint: Joint, position: float) -> str:
    limit = joint.clamp(position)
    excess = abs(position - limit)
    needed, past, end = (_show(it, joint.dimension, excess) for it in (position, excess, limit))
    return f'"{joint.name}" would need {needed}, {past} past its limit of {end}'


def _show(value: float, dimension: Dimension, smallest: float) -> str:
    """Format a value with one decimal, or as many as keep `smallest` from reading as zero."""
    digits = -math.floor(math.log10(max(dimension.from_si(smallest), 1e-9)))
    return dimension.show(value, max(1, digits))
