"""Singularity margins from the Jacobian's singular values, and the cylindrical Jacobian."""

from typing import NamedTuple

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.target import APPROACH, PITCH, POSE, POSITION
from mouse_arm.kinematics.transforms import Array

_LOST = 1e-7  # a smaller singular value counts as zero


class Mobility(NamedTuple):
    """The tool's degrees of freedom in one configuration, and its distance from a singularity."""

    rank: int  # the degrees of freedom in this configuration
    freedoms: int  # the degrees of freedom away from singularities
    margin: float  # the smallest singular value of the scaled Jacobian; 0 at a singularity

    @property
    def singular(self) -> bool:
        return self.rank < self.freedoms


class SingularityGauge:
    """Measures the singular values of the Jacobian rows that a target constraint uses.

    Lengths are divided by `Chain.size`, so a scale model has the margins of the original.
    """

    def __init__(self, chain: Chain, constraint: int) -> None:
        self._chain = chain
        self._constraint = constraint
        self.freedoms = int((self._singular_values(chain.spread(16)) > _LOST).sum(axis=-1).max())

    def margin(self, q: Array) -> Array:
        """The smallest relevant singular value, for each joint vector of a batch."""
        return self._singular_values(q)[..., max(self.freedoms, 1) - 1]

    def mobility(self, q: Array) -> Mobility:
        values = self._singular_values(q)[: self.freedoms]
        return Mobility(int((values > _LOST).sum()), self.freedoms, float(values[-1]))

    def _singular_values(self, q: Array) -> Array:
        chain = self._chain
        jacobian = chain.jacobian(q) * np.where(chain.revolute, 1.0, chain.size)
        linear, angular = jacobian[..., :3, :] / chain.size, jacobian[..., 3:, :]
        if self._constraint == POSITION:
            angular = angular[..., :0, :]
        elif self._constraint in (APPROACH, PITCH):
            approach = chain.pose(q)[..., :3, 2:3]
            angular = np.cross(angular, approach, axis=-2)  # how the approach axis moves
            if self._constraint == PITCH:
                level = np.linalg.norm(approach[..., :2, :], axis=-2, keepdims=True)
                angular = angular[..., 2:, :] / np.maximum(level, _LOST)
        rows = np.concatenate([linear, angular], axis=-2)
        return np.asarray(np.linalg.svd(rows, compute_uv=False))


def natural_gauge(chain: Chain) -> SingularityGauge:
    """The gauge for position alone if that takes all the arm's joints, else for the full pose."""
    by_position = SingularityGauge(chain, POSITION)
    if by_position.freedoms == len(chain.joints):
        return by_position
    return SingularityGauge(chain, POSE)


def cylindrical_jacobian(chain: Chain, q: Array) -> Array:
    """The Jacobian with its linear and its angular rows along the radius, the azimuth and z."""
    frames = chain.frames(q)
    x, y = frames[-1][..., 0, 3], frames[-1][..., 1, 3]
    # On the z axis the tool has no azimuth. The first link's is the limit from either side.
    link = frames[1][..., :2, 0]
    on_axis = np.hypot(x, y) < 1e-12
    azimuth = np.where(on_axis, np.arctan2(link[..., 1], link[..., 0]), np.arctan2(y, x))
    cos, sin = np.cos(azimuth)[..., None], np.sin(azimuth)[..., None]
    jacobian = chain.jacobian(q)
    for row in (0, 3):
        along_x, along_y = jacobian[..., row, :].copy(), jacobian[..., row + 1, :].copy()
        jacobian[..., row, :] = cos * along_x + sin * along_y
        jacobian[..., row + 1, :] = cos * along_y - sin * along_x
    return jacobian
