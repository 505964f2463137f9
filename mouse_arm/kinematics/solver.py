"""Inverse kinematics of one chain."""

from collections.abc import Sequence

import numpy as np

from mouse_arm.kinematics import result
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.numeric import Miss, NumericSolver
from mouse_arm.kinematics.result import IKResult
from mouse_arm.kinematics.target import POSITION, Target


class Solver:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._numeric = NumericSolver(chain)

    def solve(self, target: Target, seed: Sequence[float], tolerance: Miss) -> IKResult:
        numeric = self._numeric
        best, _ = numeric.search(target, seed)
        q, miss = numeric.fit(best, target, tolerance)
        if miss.within(tolerance):
            return IKResult([np.array(q)])
        unlimited = numeric.settle_unlimited(best, target)
        if numeric.miss(unlimited, target).within(tolerance):
            return result.past_limits(self._chain.joints, unlimited)
        if target.constraint == POSITION:
            return result.out_of_reach(miss.distance)
        found = self.solve(Target(POSITION, target.position), seed, tolerance)
        return result.wrong_orientation(target.constraint) if found else found
