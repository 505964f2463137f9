"""Checks joint targets before anything moves."""

import math
from collections.abc import Sequence

from mouse_arm.errors import InputError, suggest
from mouse_arm.kinematics.arm import Joint

_ROUNDING = 1e-9  # rad or m: a sum of moves that ends on a limit is not past it


def check_targets(
    joints: Sequence[Joint], names: Sequence[str], positions: Sequence[float]
) -> dict[str, float]:
    """The targets by joint name, if each is a known joint's and inside its limits."""
    if not names or len(names) != len(positions):
        raise InputError(
            f"Give one position for each joint named, and at least one; "
            f"this goal has {len(names)} names and {len(positions)} positions."
        )
    by_name = {joint.name: joint for joint in joints}
    targets = {}
    for name, position in zip(names, positions, strict=True):
        if name not in by_name:
            raise InputError(f'There is no joint "{name}". {suggest(name, by_name)}')
        if name in targets:
            raise InputError(f'"{name}" is named twice. Give it one position.')
        targets[name] = _inside_limits(by_name[name], position)
    return targets


def _inside_limits(joint: Joint, position: float) -> float:
    if not math.isfinite(position):
        raise InputError(f'The target of "{joint.name}" is {position}. Give a number.')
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
