"""Exact integration of motions: on SO(3) for a ball, on SE(2) for a floor robot.

Every function takes one pose or motion, or rows of them.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike
from transforms3d.quaternions import mat2quat

from mouse_arm.surface.placement import Array, Ball, SensorPlacement


class PoseGroup(ABC):
    identity: Array

    @abstractmethod
    def exp(self, motions: Array) -> Array:
        """The exponential map: the pose after a constant-velocity motion from the identity."""

    @abstractmethod
    def compose(self, first: Array, then: Array) -> Array: ...

    @abstractmethod
    def inverse(self, poses: Array) -> Array: ...

    @abstractmethod
    def offset(self, poses: Array) -> Array:
        """A pose as three numbers: the shortest rotation vector, or x, y and a yaw within ±π."""

    @abstractmethod
    def to_start(self, poses: Array) -> Array:
        """The adjoint matrix, which carries a small motion at a pose to the start frame."""

    @abstractmethod
    def matrix(self, poses: Array) -> Array:
        """The poses as 4×4 transforms."""

    @abstractmethod
    def from_matrices(self, matrices: Array) -> Array:
        """The poses along a path of 4×4 transforms."""

    @abstractmethod
    def twist(self, velocities: Array) -> tuple[Array, Array]:
        """The velocities as angular and linear vectors, each along x, y and z."""

    def between(self, first: Array, second: Array) -> Array:
        """The pose `second`, relative to `first`."""
        return self.compose(self.inverse(first), second)

    def integrate(self, start: Array, motions: Array) -> Array:
        """The start pose, and then the pose after each motion."""
        return self._running(np.vstack([start, self.exp(motions)]))

    def end(self, motions: Array) -> Array:
        """The last pose of `integrate` from the identity, for half the work."""
        steps = self.exp(motions)
        while len(steps) > 1:
            odd_one = steps[len(steps) // 2 * 2 :]
            steps = np.concatenate([self.compose(steps[:-1:2], steps[1::2]), odd_one])
        return np.asarray(steps[0])

    def _running(self, steps: Array) -> Array:
        # A pairwise prefix product: n steps take log n array operations, and log n roundings.
        poses = steps.copy()
        if len(steps) > 1:
            poses[1::2] = self._running(self.compose(steps[:-1:2], steps[1::2]))
            poses[2::2] = self.compose(poses[1:-1:2], steps[2::2])
        return poses


class Rotations(PoseGroup):
    """SO(3), as quaternions x, y, z, w. A motion is a rotation vector in the fixed frame."""

    identity = np.array([0.0, 0.0, 0.0, 1.0])

    def exp(self, motions: Array) -> Array:
        angles = np.linalg.norm(motions, axis=-1, keepdims=True)
        vectors = motions * np.sinc(angles / math.tau) / 2
        return np.concatenate([vectors, np.cos(angles / 2)], axis=-1)

    def compose(self, first: Array, then: Array) -> Array:
        x, y, z, w = then.T
        a, b, c, d = first.T
        product = [
            w * a + x * d + y * c - z * b,
            w * b - x * c + y * d + z * a,
            w * c + x * b - y * a + z * d,
            w * d - x * a - y * b - z * c,
        ]
        return np.array(product).T

    def inverse(self, poses: Array) -> Array:
        return np.asarray(poses * [-1, -1, -1, 1])

    def offset(self, poses: Array) -> Array:
        vectors, scalars = poses[..., :3], poses[..., 3:]
        angles = 2 * np.arctan2(np.linalg.norm(vectors, axis=-1, keepdims=True), abs(scalars))
        return np.asarray(vectors * np.copysign(2, scalars) / np.sinc(angles / math.tau))

    def to_start(self, poses: Array) -> Array:
        """The inverse rotation matrix, whose rows are the ball's own axes in the fixed frame."""
        vectors, scalars = poses[..., None, :3], poses[..., None, 3:]
        across = 2 * np.cross(vectors, np.eye(3))
        return np.asarray(np.eye(3) + scalars * across + np.cross(vectors, across))

    def matrix(self, poses: Array) -> Array:
        matrices = np.tile(np.eye(4), (*poses.shape[:-1], 1, 1))
        matrices[..., :3, :3] = self.to_start(poses).swapaxes(-1, -2)
        return matrices

    def from_matrices(self, matrices: Array) -> Array:
        return np.roll([mat2quat(it[:3, :3]) for it in matrices], -1, axis=1)

    def twist(self, velocities: Array) -> tuple[Array, Array]:
        return velocities, np.zeros_like(velocities)


class PlanarPoses(PoseGroup):
    """SE(2), as x, y and an unwrapped yaw. A motion is x, y and yaw in the robot's frame."""

    identity = np.zeros(3)

    def exp(self, motions: Array) -> Array:
        x, y, turn = motions.T
        return _planar((x + 1j * y) * np.exp(0.5j * turn) * np.sinc(turn / math.tau), turn)

    def compose(self, first: Array, then: Array) -> Array:
        x, y, yaw = first.T
        ahead, left, turn = then.T
        return _planar(x + 1j * y + (ahead + 1j * left) * np.exp(1j * yaw), yaw + turn)

    def inverse(self, poses: Array) -> Array:
        x, y, yaw = poses.T
        return _planar(-(x + 1j * y) * np.exp(-1j * yaw), -yaw)

    def offset(self, poses: Array) -> Array:
        x, y, yaw = poses.T
        return np.array([x, y, yaw - math.tau * np.round(yaw / math.tau)]).T

    def to_start(self, poses: Array) -> Array:
        x, y, yaw = poses.T
        cos, sin, zero = np.cos(yaw), np.sin(yaw), np.zeros_like(yaw)
        return np.array([[cos, sin, zero], [-sin, cos, zero], [y, -x, zero + 1]]).T

    def matrix(self, poses: Array) -> Array:
        matrices = ROTATIONS.matrix(ROTATIONS.exp(poses * [0, 0, 1]))
        matrices[..., :2, 3] = poses[..., :2]
        return matrices

    def from_matrices(self, matrices: Array) -> Array:
        yaws = np.unwrap(np.arctan2(matrices[:, 1, 0], matrices[:, 0, 0]))
        return np.column_stack([matrices[:, :2, 3], yaws])

    def twist(self, velocities: Array) -> tuple[Array, Array]:
        return velocities * [0, 0, 1] + 0.0, velocities * [1, 1, 0] + 0.0  # never -0.0

    def covariance(self, pose: Array, at_start: Array) -> Array:
        """The covariance of a pose's x, y and yaw, from its drift in the start frame."""
        lever = np.array([[1.0, 0.0, -pose[1]], [0.0, 1.0, pose[0]], [0.0, 0.0, 1.0]])
        return np.asarray(lever @ at_start @ lever.T)


ROTATIONS = Rotations()
PLANAR_POSES = PlanarPoses()


def pose_group(placement: SensorPlacement) -> PoseGroup:
    return ROTATIONS if isinstance(placement, Ball) else PLANAR_POSES


def _planar(place: ArrayLike, yaw: Array) -> Array:
    return np.array([np.real(place), np.imag(place), yaw]).T
