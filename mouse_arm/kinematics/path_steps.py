"""Keeps the tool on a target that moves a little at a time, and so stays on one branch.

The position comes first. Whatever freedom it leaves is spent on the orientation, because an arm of
fewer than six joints can seldom hold both all the way between two poses that it can reach.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.numeric import DEFAULT_TOLERANCE, NumericSolver, PoseError
from mouse_arm.kinematics.singularity import SingularityGauge
from mouse_arm.kinematics.target import POSITION, Target
from mouse_arm.kinematics.transforms import Array

LEAST_MARGIN = 1e-3  # nearer than this to a singularity counts as in it

_LONGEST_STRIDE = 0.05  # rad, or sizes of the arm
_SINGULARITY = "meets a singularity"


class Foothold(NamedTuple):
    """A joint vector on the way, and its margin from a singularity."""

    q: Array
    miss: PoseError
    margin: float


class PathStepper:
    def __init__(self, chain: Chain, constraint: int) -> None:
        self._chain = chain
        self._numeric = NumericSolver(chain)
        self._scale = np.where(chain.revolute, 1.0, chain.size)  # as in `SingularityGauge`
        self._position_freedoms = SingularityGauge(chain, POSITION).freedoms
        self._freedoms = SingularityGauge(chain, constraint).freedoms

    def stand(self, q: Array, target: Target) -> Foothold:
        error, jacobian = self._linearise(q, target)
        distance, angle = np.linalg.norm(error.reshape(2, 3), axis=1).tolist()
        margin = np.linalg.svd(jacobian, compute_uv=False)[self._freedoms - 1]
        if angle > 1e-9:  # an orientation that is not held cannot steady the position
            values = np.linalg.svd(jacobian[:3], compute_uv=False)
            margin = min(margin, values[self._position_freedoms - 1])
        return Foothold(q, PoseError(distance * self._chain.size, angle), float(margin))

    def advance(self, last: Foothold, target: Target) -> Foothold | str:
        """The foothold for the next target or, if that is too far a step, what is in the way."""
        chain = self._chain
        ideal = reached = self._solve(last.q, target, [])
        if not self._is_short(last, ideal):
            return _SINGULARITY
        if ideal.miss.distance > DEFAULT_TOLERANCE.distance:
            return "leaves the arm's reach"

        # A joint stays on a limit that it meets, for as long as the others can make up for it.
        held: list[int] = []
        while (inside := reached.q.clip(chain.lower, chain.upper)).tolist() != reached.q.tolist():
            held.append(int(np.argmax(np.abs(reached.q - inside) / self._scale)))
            reached = self._solve(inside, target, held)
        added = PoseError(reached.miss.distance, reached.miss.angle - ideal.miss.angle)
        if not (added.within(DEFAULT_TOLERANCE) and self._is_short(last, reached)):
            return self._past_limits(ideal.q)
        return reached if reached.margin >= LEAST_MARGIN else _SINGULARITY

    def _past_limits(self, q: Array) -> str:
        inside = q.clip(self._chain.lower, self._chain.upper)
        excesses = np.abs(q - inside)
        clauses = [
            f'"{joint.name}" past its limit of {joint.dimension.show(limit)}'
            for joint, limit, excess in zip(self._chain.joints, inside, excesses, strict=True)
            if excess > 1e-3 * excesses.max()
        ]
        return f"takes {' and '.join(clauses)}"

    def _is_short(self, last: Foothold, ahead: Foothold) -> bool:
        """The margin changes about as fast as the joints, so such a stride skips no singularity."""
        stride = np.abs((ahead.q - last.q) / self._scale).max()
        return bool(stride <= min(_LONGEST_STRIDE, last.margin / 2))

    def _solve(self, q: Array, target: Target, held: Sequence[int]) -> Foothold:
        """Newton's method, with the least joint motion that serves."""
        free = np.ones(len(q))
        free[list(held)] = 0.0
        for _ in range(12):
            error, jacobian = self._linearise(q, target)
            linear, angular = jacobian[:3] * free, jacobian[3:] * free
            inverse = _pseudo_inverse(linear)
            step = inverse @ error[:3]
            if target.constraint != POSITION:
                spare = angular - angular @ inverse @ linear
                step += _pseudo_inverse(spare) @ (error[3:] - angular @ step)
            q = q + step * free * self._scale
            if np.abs(step).max() < 1e-7:  # what is left is about the square of this
                break
        return self.stand(q, target)

    def _linearise(self, q: Array, target: Target) -> tuple[Array, Array]:
        """The error and its Jacobian, with lengths in sizes of the arm."""
        size = self._chain.size
        error, columns = self._numeric.linearise(q.tolist(), target, size)
        return np.array(error) / size, np.array(columns).T * (self._scale / size)


def _pseudo_inverse(matrix: Array) -> Array:
    """Its cut-off is absolute, so that a matrix of rounding noise inverts to zero."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 1e-7
    return np.asarray(right[kept].T / values[kept] @ left[:, kept].T)
