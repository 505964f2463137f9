"""Differential IK: steps the tool along a slowly moving target, and so stays on one branch.

Position has priority, and orientation is solved in its null space, because an arm of fewer than six
joints can seldom hold both all the way between two poses that it can reach.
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


class PathState(NamedTuple):
    """A joint vector on the path, with its pose error and its singularity margin."""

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

    def evaluate(self, q: Array, target: Target) -> PathState:
        error, jacobian = self._linearise(q, target)
        distance, angle = np.linalg.norm(error.reshape(2, 3), axis=1).tolist()
        margin = np.linalg.svd(jacobian, compute_uv=False)[self._freedoms - 1]
        if angle > 1e-9:  # the position's own margin counts wherever the orientation is not held
            values = np.linalg.svd(jacobian[:3], compute_uv=False)
            margin = min(margin, values[self._position_freedoms - 1])
        return PathState(q, PoseError(distance * self._chain.size, angle), float(margin))

    def advance(self, last: PathState, target: Target) -> PathState | str:
        """The state at the next target or, if the step fails, the obstacle in words."""
        chain = self._chain
        ideal = reached = self._solve(last.q, target, [])
        if not self._is_short(last, ideal):
            return _SINGULARITY
        if ideal.miss.distance > DEFAULT_TOLERANCE.distance:
            return "leaves the arm's reach"

        # A joint stays on a limit that it meets, for as long as the others can compensate.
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

    def _is_short(self, last: PathState, ahead: PathState) -> bool:
        """Whether a step is too short to jump a singularity, given the margin at its start."""
        stride = np.abs((ahead.q - last.q) / self._scale).max()
        return bool(stride <= min(_LONGEST_STRIDE, last.margin / 2))

    def _solve(self, q: Array, target: Target, held: Sequence[int]) -> PathState:
        """Newton's method with minimum-norm steps, keeping the `held` joints fixed."""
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
        return self.evaluate(q, target)

    def _linearise(self, q: Array, target: Target) -> tuple[Array, Array]:
        """The error twist and its Jacobian, with lengths divided by `Chain.size`."""
        size = self._chain.size
        error, columns = self._numeric.linearise(q.tolist(), target, size)
        return np.array(error) / size, np.array(columns).T * (self._scale / size)


def _pseudo_inverse(matrix: Array) -> Array:
    """The pseudo-inverse with an absolute cut-off, so that rounding noise inverts to zero."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 1e-7
    return np.asarray(right[kept].T / values[kept] @ left[:, kept].T)
