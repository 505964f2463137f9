"""The rigid-body dynamics of an arm's links: `M(q) · q̈ + bias(q, q̇) = torque`."""

from collections.abc import Sequence

import numpy as np

from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.inertia import GRAVITY, Inertia, link_inertias
from mouse_arm.kinematics.transforms import Array

_NUDGE = 1e-7  # rad or m, for the Jacobians
_INSTANT = 1e-3  # s, for the centripetal and Coriolis accelerations


class RigidBodies:
    """Treats each link as six point masses with its mass, centre and inertia.

    The dynamics then follow from the points' Jacobians and accelerations. Those are finite
    differences, from one batch of forward kinematics.
    """

    def __init__(self, arm: Arm) -> None:
        self._chain = chain = arm.chain
        count = len(arm.joints)
        # Homogeneous, in the next joint's frame, and scaled by the root of their mass.
        self._points = np.linalg.inv(chain.links[1:]) @ [*map(_point_masses, link_inertias(arm))]
        self._weights = np.zeros((count, 3, 6))
        self._weights[:, 2] = GRAVITY * self._points[:, 3]
        self._offsets = np.vstack([np.zeros((3, count)), _NUDGE * np.eye(count)])

    def dynamics(self, q: Sequence[float], velocities: Sequence[float]) -> tuple[Array, Array]:
        """The mass matrix, and the torques of gravity and of the centripetal and Coriolis terms."""
        self._offsets[1] = velocities
        self._offsets[1] *= _INSTANT
        self._offsets[2] = -self._offsets[1]
        frames = np.stack(self._chain.frames(q + self._offsets)[1:], axis=1)
        points = (frames[..., :3, :] @ self._points).reshape(len(frames), -1)
        shifts = points[1:] - points[0]
        jacobian = shifts[2:] / _NUDGE
        forces = (shifts[0] + shifts[1]) / _INSTANT**2 + self._weights.ravel()
        return jacobian @ jacobian.T, jacobian @ forces


def _point_masses(link: Inertia) -> Array:
    """A pair of points on each principal axis, as the columns of a 4×6 array."""
    second_moments, axes = np.linalg.eigh(np.trace(link.tensor) / 2 * np.eye(3) - link.tensor)
    arms = axes * np.sqrt(second_moments.clip(0) / 2)
    root = np.sqrt(link.mass / 6)
    places = root * link.centre[:, None] + np.hstack([arms, -arms])
    return np.vstack([places, np.full(6, root)])
