"""Poses as 4×4 matrices, to and from the `xyz` and `rpy` of URDF."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from transforms3d.euler import euler2mat

Array: TypeAlias = NDArray[np.float64]


def pose_from_xyz_rpy(xyz: ArrayLike = (0, 0, 0), rpy: ArrayLike = (0, 0, 0)) -> Array:
    """The 4×4 pose at `xyz` (m), rotated by `rpy` (rad) about the fixed x, y and z axes."""
    pose = np.eye(4)
    pose[:3, :3] = euler2mat(*np.asarray(rpy, dtype=float))
    pose[:3, 3] = xyz
    return pose


def rpy_from_pose(pose: Array) -> tuple[float, float, float]:
    """The roll, pitch and yaw of a 4×4 pose, in radians. At a pitch of ±90° the yaw is 0."""
    # Near that pitch transforms3d takes both roll and yaw from rounding noise. Taking the roll
    # from what the yaw leaves over keeps the three true to the matrix.
    level = math.hypot(pose[0, 0], pose[1, 0])
    yaw = math.atan2(pose[1, 0], pose[0, 0]) if level > 1e-12 else 0.0
    sideways = math.cos(yaw) * pose[1] - math.sin(yaw) * pose[0]
    return math.atan2(-sideways[2], sideways[1]), math.atan2(-pose[2, 0], level), yaw


def inverse(pose: Array) -> Array:
    """The inverse of a 4×4 rigid transform."""
    undone = np.eye(4)
    undone[:3, :3] = pose[:3, :3].T
    undone[:3, 3] = -pose[:3, :3].T @ pose[:3, 3]
    return undone
