"""What the tool is asked to do, checked and in plain floats."""

import math
from collections.abc import Sequence
from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mouse_arm.errors import InputError
from mouse_arm.kinematics.transforms import Array

Vector: TypeAlias = tuple[float, float, float]

# The constraints, numbered as in SolveIK.srv. Plain integers, so that they can be compiled.
POSE: Final = 0
POSITION: Final = 1
APPROACH: Final = 2
PITCH: Final = 3

POSITION_TOLERANCE: Final = 1e-4
ORIENTATION_TOLERANCE: Final = 1e-3

_FARTHEST = 1e12  # keeps every square finite
_UNSET: Vector = (0.0, 0.0, 0.0)


class Target(NamedTuple):
    """A position and the tool's axes, in `base_link`.

    APPROACH uses only `z_axis`, PITCH only that axis's elevation, and POSITION no axis.
    """

    constraint: int
    position: Vector
    x_axis: Vector = _UNSET
    y_axis: Vector = _UNSET
    z_axis: Vector = _UNSET


def as_array(values: ArrayLike, what: str) -> Array:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} must be an array of numbers.") from None


def check_finite(values: Sequence[float], what: str) -> None:
    if not math.hypot(*values) < _FARTHEST:
        raise InputError(f"The {what} holds NaN or a number too large to use. Give finite numbers.")


def read_target(target: ArrayLike, approach: ArrayLike | None, pitch: float | None) -> Target:
    """The target that the arguments of `Arm.ik` describe. Raises `InputError`."""
    array = as_array(target, "target")
    if array.shape == (4, 4):
        if approach is not None or pitch is not None:
            raise InputError("A pose fixes the approach and the pitch. Give them with a position.")
        return _read_pose(array)
    if array.shape != (3,):
        raise InputError(f"The target has shape {array.shape}. Give a 4×4 pose or x, y, z.")

    x, y, z = array.tolist()
    check_finite((x, y, z), "target")
    if approach is not None and pitch is not None:
        raise InputError("An approach direction fixes the pitch. Give only one of them.")
    if approach is not None:
        return Target(APPROACH, (x, y, z), z_axis=_read_direction(approach))
    if pitch is not None:
        return _pitch_target((x, y, z), pitch)
    return Target(POSITION, (x, y, z))


def _read_pose(pose: Array) -> Target:
    (xx, yx, zx, x), (xy, yy, zy, y), (xz, yz, zz, z), last_row = pose.tolist()
    flaw = math.hypot(
        xx * xx + xy * xy + xz * xz - 1.0,
        yx * yx + yy * yy + yz * yz - 1.0,
        xx * yx + xy * yy + xz * yz,
        xy * yz - xz * yy - zx,
        xz * yx - xx * yz - zy,
        xx * yy - xy * yx - zz,
    )
    if flaw < 1e-12 and math.hypot(x, y, z) < _FARTHEST and last_row == [0.0, 0.0, 0.0, 1.0]:
        return Target(POSE, (x, y, z), (xx, xy, xz), (yx, yy, yz), (zx, zy, zz))

    check_finite(pose.ravel().tolist(), "target")
    if math.dist(last_row, (0, 0, 0, 1)) > 1e-6:
        raise InputError("The target's last row is not 0, 0, 0, 1. Is the pose transposed?")
    if flaw > 0.03:
        raise InputError("The target's upper left 3×3 is not a rotation. Check its axes.")
    # A rotation typed with a few digits stands for the nearest true one.
    left, _, right = np.linalg.svd(pose[:3, :3])
    return Target(POSE, (x, y, z), *map(tuple, (left @ right).T.tolist()))


def _read_direction(approach: ArrayLike) -> Vector:
    array = as_array(approach, "approach")
    if array.shape != (3,):
        raise InputError(f"The approach has shape {array.shape}. Give its x, y, z.")
    x, y, z = array.tolist()
    check_finite((x, y, z), "approach")
    length = math.hypot(x, y, z)
    if length < 1e-12:
        raise InputError("The approach is zero. Give a direction, such as 0, 0, -1 for down.")
    return x / length, y / length, z / length


def _pitch_target(position: Vector, pitch: float) -> Target:
    if not abs(pitch) <= math.pi / 2 + 1e-9:
        raise InputError(f"The pitch is {pitch:g} rad. Give one from -90° (down) to 90° (up).")
    if math.cos(pitch) < 1e-9:  # straight up or down leaves no azimuth to choose
        return Target(APPROACH, position, z_axis=(0.0, 0.0, math.copysign(1.0, pitch)))
    return Target(PITCH, position, z_axis=(math.cos(pitch), 0.0, math.sin(pitch)))
