"""Checks joint targets before anything moves."""

import math
from collections.abc import Iterable, Sequence

from mouse_arm.control.goal import Cause, Refusal
from mouse_arm.errors import InputError, suggest
from mouse_arm.kinematics.arm import Joint

_ROUNDING = 1e-9  # rad or m: a sum of moves that ends on a limit is not past it


def check_names(joints: Sequence[Joint], names: Sequence[str]) -> None:
    known = [joint.name for joint in joints]
    for index, name in enumerate(names):
        if name not in known:
            raise Refusal(f'There is no joint "{name}". {suggest(name, known)}', Cause.JOINT_NAMES)
        if name in names[:index]:
            raise Refusal(f'"{name}" is named twice. Name it once.', Cause.JOINT_NAMES)


def check_numbers(
    joints: Sequence[Joint], names: Sequence[str], values: Sequence[float], kind: str
) -> dict[str, float]:
    """Map joint names to values. Raises `InputError` unless each is known and finite."""
    if not names or len(names) != len(values):
        raise InputError(
            f"Give one {kind} for each joint named, and at least one; "
            f"here are {len(names)} names and {len(values)} numbers."
        )
    check_names(joints, names)
    for name, value in zip(names, values, strict=True):
        if not math.isfinite(value):
            raise InputError(f'The {kind} of "{name}" is {value}. Give a number.')
    return dict(zip(names, map(float, values), strict=True))


def check_targets(
    joints: Sequence[Joint], names: Sequence[str], positions: Sequence[float]
) -> dict[str, float]:
    by_name = {joint.name: joint for joint in joints}
    targets = check_numbers(joints, names, positions, "position")
    return {name: _inside_limits(by_name[name], target) for name, target in targets.items()}


def check_distances(
    joints: Sequence[Joint], names: Sequence[str], distances: Sequence[float]
) -> dict[str, float]:
    checked = check_numbers(joints, names, distances, "distance")
    for joint in joints:
        span, show = joint.limits[1] - joint.limits[0], joint.dimension.show
        if abs(checked.get(joint.name, 0.0)) > span + _ROUNDING:
            raise InputError(
                f'"{joint.name}" would move by {show(checked[joint.name])}, and its whole range '
                f"is {show(span)}. Check the unit."
            )
    return checked


def require_reference(unreferenced: Iterable[str]) -> None:
    if names := ", ".join(f'"{name}"' for name in unreferenced):
        raise InputError(
            f"Unreferenced, so the position is unknown: {names}. "
            "Home the arm first. Until then, such a joint can be jogged or moved by a distance, "
            "with no limits to stop it."
        )


def _inside_limits(joint: Joint, position: float) -> float:
    nearest = joint.clamp(position)
    if (excess := abs(position - nearest)) > _ROUNDING:
        show = joint.dimension.show
        digits = 1 if joint.dimension.from_si(excess) >= 0.1 else 6
        raise InputError(
            f'"{joint.name}" would go to {show(position, digits)}, {show(excess, digits)} past its '
            f"limit of {show(nearest, digits)}. Keep it from {show(joint.limits[0])} to "
            f"{show(joint.limits[1])}."
        )
    return float(nearest)
