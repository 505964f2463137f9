"""Inverse kinematics of one chain: picks the method, and diagnoses a failure."""

import math
from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from mouse_arm.kinematics import result
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.branches import BranchSolver
from mouse_arm.kinematics.ik.closed_form.family import find_family
from mouse_arm.kinematics.ik.closest import ClosestFinder
from mouse_arm.kinematics.ik.numeric import NumericSolver, PoseError
from mouse_arm.kinematics.ik.restarts import RestartSolver
from mouse_arm.kinematics.ik.wrapping import Limits
from mouse_arm.kinematics.result import Attempt, IKResult, Reason
from mouse_arm.kinematics.target import POSITION, Target


class Solver:
    def __init__(self, chain: Chain) -> None:
        self.family = find_family(chain)
        self._chain = chain
        self._limits = Limits(chain)
        self._numeric = NumericSolver(chain)
        self._unlimited = NumericSolver(chain, limited=False)
        self._branches = self.family and BranchSolver(chain, self.family, self._numeric)
        self._restarts = RestartSolver(chain, self._numeric)

    def solve(
        self, target: Target, seed: Sequence[float], tolerance: PoseError, want_nearest: bool
    ) -> IKResult:
        attempt = self._attempt(target, seed, tolerance, False)
        solutions = attempt.solutions
        if not solutions:
            found = self._explain(attempt, target, seed, tolerance)
            if found or not want_nearest:
                return found
            starts = [seed, *attempt.tries, self._closest.find(target.position, ())[1]]
            return found._replace(nearest=np.array(self._nearest(starts, target, found.reason)))
        if len(solutions) > 1:
            solutions.sort(key=partial(math.dist, seed))
        return IKResult(list(map(np.array, solutions)))

    def _attempt(
        self, target: Target, seed: Sequence[float], tolerance: PoseError, first_only: bool
    ) -> Attempt:
        found = self._branches and self._branches.attempt(target, seed, tolerance, first_only)
        return found or self._restarts.attempt(target, seed, tolerance, first_only)

    def _explain(
        self, attempt: Attempt, target: Target, seed: Sequence[float], tolerance: PoseError
    ) -> IKResult:
        """Diagnose a failed attempt. A solution that turns up on the way is returned instead."""
        if blocked := self._blocked(attempt.blocked, target, tolerance):
            return self._past_limits(blocked, seed)
        if target.constraint == POSITION:
            return self._explain_position(attempt, target, seed, tolerance)

        position = Target(POSITION, target.position)
        attempt = self._attempt(position, seed, tolerance, True)
        if not attempt.solutions:
            found = self._explain(attempt, position, seed, tolerance)
            if not found:
                return found
        if tolerance.angle > 0.05:  # so loose that the exact orientation was a poor guide
            for start in self._attempt(position, seed, tolerance, False).solutions:
                q, miss = self._numeric.fit(start, target, tolerance)
                if miss.within(tolerance):
                    return IKResult([np.array(q)])
        return result.wrong_orientation(target.constraint)

    def _explain_position(
        self, attempt: Attempt, target: Target, seed: Sequence[float], tolerance: PoseError
    ) -> IKResult:
        gap, closest = self._closest.find(target.position, attempt.tries)
        if gap <= tolerance.distance:
            return IKResult([np.array(closest)])
        stopped = self._limits.touches(closest) and not self._chain.is_beyond_reach(target.position)
        if stopped and (blocked := self._blocked([closest], target, tolerance)):
            return self._past_limits(blocked, seed)
        return result.out_of_reach(gap)

    @cached_property
    def _closest(self) -> ClosestFinder:
        return ClosestFinder(self._chain, self._numeric)

    def _blocked(
        self, starts: Sequence[list[float]], target: Target, tolerance: PoseError
    ) -> list[float] | None:
        """A joint vector that reaches the target if the limits are ignored."""
        for start in starts:
            q, miss = self._unlimited.fit(start, target, tolerance)
            if miss.within(tolerance):
                return q
        return None

    def _past_limits(self, q: list[float], seed: Sequence[float]) -> IKResult:
        self._limits.wrap(q, seed)
        if math.dist(q, self._limits.clamp(q)) == 0:
            return IKResult([np.array(q)])
        return result.past_limits(self._chain.joints, q)

    def _nearest(
        self, starts: list[Sequence[float]], target: Target, reason: Reason
    ) -> Sequence[float]:
        """The joint vector closest to the target. A reachable position outranks orientation."""
        numeric = self._numeric
        position_first = reason is Reason.ORIENTATION
        lever = numeric.lever / (10 if position_first else 1)
        ends = [numeric.refine(q, target, lever) for q in (*starts, *numeric.starts[:12])]
        if position_first:
            ends = [numeric.refine(q, Target(POSITION, target.position)) for q in ends]

        def cost(q: Sequence[float]) -> float:
            distance, angle = numeric.miss(q, target)
            return round(math.hypot(distance, lever * angle), 7)  # a tie goes to the seed's

        return min(ends, key=cost)
