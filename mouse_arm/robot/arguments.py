"""Reads the arguments of `Robot`'s methods into SI. Every function raises `InputError`."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from mouse_arm.control.jobs.moving import SLOWEST_SHARE
from mouse_arm.control.target_checks import check_names
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.errors import InputError
from mouse_arm.kinematics.argument_checks import read_target
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import rpy_from_pose
from mouse_arm.tasks.steps import MoveTo, Vector
from mouse_arm.units import (
    ANGLE,
    ANGULAR_SPEED,
    LENGTH,
    SHARE,
    SPEED,
    TIME,
    Dimension,
    parse_quantity,
)


def quantity(value: object, dimension: Dimension, what: str) -> float:
    if isinstance(value, str):
        try:
            return parse_quantity(value, dimension)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
    with suppress(OverflowError):
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
    example = f"12.5 {dimension.everyday}"
    raise InputError(f'{what} is {value!r}. Give a number in SI, or text like "{example}".')


def positive(value: object, dimension: Dimension, what: str) -> float:
    if (number := quantity(value, dimension, what)) <= 0:
        raise InputError(f"{what} is {value!r}. It must be more than 0.")
    return number


def speed_share(value: object) -> float:
    if not SLOWEST_SHARE <= (share := quantity(value, SHARE, "speed")) <= 1:
        raise InputError(f'speed is {value!r}. Give a share from 1 to 100 %, as 0.5 or "50 %".')
    return share


def joint_names(arm: Arm, names: object) -> list[str]:
    listed = [str(name) for name in _items(names, "The joint names")]
    check_names(arm.joints, listed)
    return listed


def joint_values(arm: Arm, values: object) -> dict[str, float]:
    if not isinstance(values, Mapping) or not values:
        raise InputError(f'Give a dict by joint name, as in {{"{arm.names[0]}": 0.1}}.')
    names = joint_names(arm, list(values))
    return dict(zip(names, _row(arm, names, list(values.values()), "The value"), strict=True))


def tool_target(place: object, rpy: object, pitch: object) -> MoveTo:
    """From a position with `rpy` or `pitch` or neither, or from a 4×4 pose alone."""
    rows = _items(place, "The place")
    if rpy is not None and pitch is not None:
        raise InputError("rpy fixes the pitch already. Leave one out.")
    if rows and isinstance(rows[0], list | tuple | np.ndarray):
        if rpy is not None or pitch is not None:
            raise InputError("A pose fixes the orientation. Give rpy or pitch with a position.")
        position = read_target(rows, None, None).position
        return MoveTo(position, rpy_from_pose(np.asarray(rows, float)))
    xyz = _vector(rows, LENGTH, "The place")
    if pitch is not None:
        elevation = quantity(pitch, ANGLE, "pitch")
        read_target(xyz, None, elevation)  # checks its range
        return MoveTo(xyz, pitch=elevation)
    return MoveTo(xyz, None if rpy is None else _vector(rpy, ANGLE, "rpy"))


def trajectory(
    arm: Arm, names: object, times: object, positions: object, velocities: object
) -> Trajectory:
    joints = joint_names(arm, names)
    seconds = [quantity(time, TIME, "A time") for time in _items(times, "times")]
    if not joints or not seconds or any(np.diff(seconds) <= 0) or seconds[0] < 0:
        raise InputError("Name at least one joint, and give times that rise from 0 s or later.")

    def table(rows: object, what: str, is_rate: bool = False) -> list[list[float]]:
        return [_row(arm, joints, row, what, is_rate) for row in _items(rows, what, len(seconds))]

    rates = [] if velocities is None else table(velocities, "velocities", is_rate=True)
    return Trajectory(joints, seconds, table(positions, "positions"), rates)


def _row(
    arm: Arm, names: Sequence[str], values: object, what: str, is_rate: bool = False
) -> list[float]:
    turning, sliding = (ANGULAR_SPEED, SPEED) if is_rate else (ANGLE, LENGTH)
    dimensions = {joint.name: turning if joint.revolute else sliding for joint in arm.joints}
    return [
        quantity(value, dimensions[name], f'{what} of "{name}"')
        for name, value in zip(names, _items(values, f"A row of {what}", len(names)), strict=True)
    ]


def _vector(values: object, dimension: Dimension, what: str) -> Vector:
    x, y, z = (quantity(value, dimension, what) for value in _items(values, what, 3))
    return x, y, z


def _items(values: Any, what: str, length: int | None = None) -> list[Any]:
    is_array = isinstance(values, np.ndarray) and values.ndim > 0
    if not is_array and (isinstance(values, str) or not isinstance(values, Sequence)):
        raise InputError(f"{what} must be a list, and not {values!r}.")
    if length is not None and len(values) != length:
        raise InputError(f"{what} has {len(values)} entries, and needs {length}.")
    return list(values)
