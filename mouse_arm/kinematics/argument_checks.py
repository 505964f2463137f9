"""Validates the arguments of `Arm`'s methods as plain floats, or raises `InputError`."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mouse_arm.errors import InputError
from mouse_arm.kinematics.joint import Joint
from mouse_arm.kinematics.target import APPROACH, PITCH, POSE, POSITION, Target
from mouse_arm.kinematics.transforms import Array
from mouse_arm.kinematics.vectors import Vector

_FARTHEST = 1e12  # keeps every square finite


def as_array(values: ArrayLike, what: str) -> Array:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} must be an array of numbers.") from None


def read_number(value: float, what: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The {what} is {value!r}. Give one number, in SI.") from None


def check_finite(values: Sequence[float], what: str) -> None:
    if not math.hypot(*values) < _FARTHEST:
        raise InputError(f"The {what} holds NaN or a number too large to use. Give finite numbers.")


def read_joint_vector(joints: Sequence[Joint], q: ArrayLike, what: str) -> list[float]:
    array = as_array(q, what)
    if array.shape != (len(joints),):
        raise _wrong_length(joints, array, what)
    positions: list[float] = array.tolist()
    check_finite(positions, what)
    return positions


def read_joint_vectors(joints: Sequence[Joint], q: ArrayLike) -> Array:
    """Validate one joint vector, or a batch of them with shape (..., n)."""
    array = as_array(q, "joint vector")
    if array.shape[-1:] != (len(joints),):
        raise _wrong_length(joints, array, "joint vector")
    check_finite([np.abs(array).max(initial=0.0)], "joint vector")
    return array


def _wrong_length(joints: Sequence[Joint], array: Array, what: str) -> InputError:
    given = f"length {array.size}" if array.ndim < 2 else f"shape {array.shape}"
    return InputError(
        f"The {what} has {given}, but the arm has {len(joints)} joints. "
        f"Give a position for each of: {', '.join(joint.name for joint in joints)}."
    )


def read_target(target: ArrayLike, approach: ArrayLike | None, pitch: float | None) -> Target:
    """The target that the arguments of `Arm.ik` describe."""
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
        return _pitch_target((x, y, z), read_number(pitch, "pitch"))
    return Target(POSITION, (x, y, z))


def read_targets(
    targets: ArrayLike, approach: ArrayLike | None, pitch: float | None
) -> list[Target]:
    """The targets of `Arm.path`: one target, a list of positions or a list of poses."""
    array = as_array(targets, "target")
    is_list = array.shape[1:] in ((3,), (4, 4))
    return [read_target(target, approach, pitch) for target in (array if is_list else [array])]


def _read_pose(pose: Array) -> Target:
    (xx, yx, zx, x), (xy, yy, zy, y), (xz, yz, zz, z), last_row = pose.tolist()
    skew = math.hypot(
        xx * xx + xy * xy + xz * xz - 1.0,
        yx * yx + yy * yy + yz * yz - 1.0,
        xx * yx + xy * yy + xz * yz,
        xy * yz - xz * yy - zx,
        xz * yx - xx * yz - zy,
        xx * yy - xy * yx - zz,
    )
    if skew < 1e-12 and math.hypot(x, y, z) < _FARTHEST and last_row == [0.0, 0.0, 0.0, 1.0]:
        return Target(POSE, (x, y, z), (xx, xy, xz), (yx, yy, yz), (zx, zy, zz))

    check_finite(pose.ravel().tolist(), "target")
    if math.dist(last_row, (0, 0, 0, 1)) > 1e-6:
        raise InputError("The target's last row is not 0, 0, 0, 1. Is the pose transposed?")
    if skew > 0.03:
        raise InputError("The target's upper left 3×3 is not a rotation. Check its axes.")
    # Orthonormalise a rotation that was typed with few digits.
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
