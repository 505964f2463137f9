"""Numeric IK with restarts, for an arm or a target that has no closed form."""

import math
from collections.abc import Sequence

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.numeric import EXACT, RESTARTS, NumericSolver, PoseError
from mouse_arm.kinematics.ik.wrapping import Limits
from mouse_arm.kinematics.result import Attempt
from mouse_arm.kinematics.target import Target

_SMALL_ARM = 4  # joints; such an arm has few branches, and each is cheap to find
_BRANCH_STARTS = 64


class RestartSolver:
    def __init__(self, chain: Chain, numeric: NumericSolver) -> None:
        self._chain = chain
        self._limits = Limits(chain)
        self._numeric = numeric
        self._branch_starts = chain.spread(_BRANCH_STARTS, on_limits=0.2).tolist()

    def attempt(
        self, target: Target, seed: Sequence[float], tolerance: PoseError, first_only: bool = False
    ) -> Attempt:
        unreachable = self._chain.is_beyond_reach(target.position, tolerance.distance)
        q, exact = self._numeric.search(target, seed, 8 if unreachable else RESTARTS)
        if not exact:
            q, miss = self._numeric.fit(q, target, tolerance)
            if not miss.within(tolerance):
                blocked = [] if unreachable else [q, *self._numeric.starts[:6]]
                return Attempt([], tries=[q], blocked=blocked)
        self._limits.wrap(q, seed)
        if first_only or len(q) > _SMALL_ARM or not self._is_isolated(q, target):
            return Attempt([q])
        branches = self._branches(q, target, seed, PoseError(EXACT, EXACT) if exact else tolerance)
        return Attempt([v for q in branches for v in self._limits.further_turns(q, ())])

    def _is_isolated(self, q: list[float], target: Target) -> bool:
        """Whether `q` is an isolated solution, rather than one of a continuum."""
        _, columns = self._numeric.linearise(q, target, self._chain.lever)
        if np.linalg.matrix_rank(columns, tol=1e-6 * self._chain.size) == len(q):
            return True
        # A singular solution can still be isolated: descent returns to it after a perturbation.
        for sign in (1, -1):
            nudged = [position + sign * 1e-2 * math.sin(1 + n * n) for n, position in enumerate(q)]
            if self._limits.gap(self._numeric.refine(nudged, target), q) > 1e-5:
                return False
        return True

    def _branches(
        self, first: list[float], target: Target, seed: Sequence[float], tolerance: PoseError
    ) -> list[list[float]]:
        branches = [first]
        for start in self._branch_starts:
            q = self._numeric.refine(start, target, least_gain=1e-2)
            self._limits.wrap(q, seed)
            reached = self._numeric.miss(q, target).within(tolerance)
            if reached and self._limits.is_new(q, branches, 1e-3):
                branches.append(q)
        return branches
