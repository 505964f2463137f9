"""Finds the reachable tool position that is closest to an unreachable one.

Joint limits give the distance a local minimum on each branch, so descent starts from the nearest of
many samples, and again from any that is nearly as good and lies on another branch.
"""

import heapq
import math
from collections.abc import Iterator, Sequence

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.numeric import NumericSolver
from mouse_arm.kinematics.ik.wrapping import Limits
from mouse_arm.kinematics.target import POSITION, Target
from mouse_arm.kinematics.vectors import Vector

_SAMPLES, _SHORTLIST = 4096, 24
_OTHER_BRANCH = 1.5  # rad between joint vectors


class ClosestFinder:
    def __init__(self, chain: Chain, numeric: NumericSolver) -> None:
        self._numeric = numeric
        self._limits = Limits(chain)
        self._nearly = chain.lever / 4
        self._q = chain.spread(_SAMPLES, on_limits=0.3)
        self._positions = chain.pose(self._q)[:, :3, 3].T.copy()
        self._half_squares = (self._positions**2).sum(axis=0) / 2
        # Only a revolute joint that moves the tool distinguishes one branch from another.
        levers = np.abs(chain.jacobian(self._q[:16])[:, :3]).max(axis=(0, 1))
        self._branch_joints = np.flatnonzero(chain.revolute & (levers > 1e-9)).tolist()

    def find(self, position: Vector, hints: Sequence[list[float]]) -> tuple[float, list[float]]:
        """The least distance to `position` inside the limits, in metres, and its joint vector."""
        target = Target(POSITION, position)

        def rated(q: list[float]) -> tuple[float, list[float]]:
            return self._numeric.miss(q, target).distance, q

        distinct = {tuple(self._limits.clamp(q)) for q in hints}
        hinted = sorted(rated(list(q)) for q in distinct)
        best: tuple[float, list[float]] = math.inf, []
        tried: list[list[float]] = []
        for distance, start in heapq.merge(self._shortlist(position), hinted):
            if distance > best[0] + self._nearly:
                break
            branch = [start[index] for index in self._branch_joints]
            if all(math.dist(branch, other) > _OTHER_BRANCH for other in tried):
                tried.append(branch)
                best = min(best, rated(self._numeric.refine(start, target, least_gain=1e-4)))
                if not self._limits.touches(best[1]):
                    break
        return best

    def _shortlist(self, position: Vector) -> Iterator[tuple[float, list[float]]]:
        """Yield the nearest samples in order, lazily, since the first is often enough."""
        scores = self._half_squares - position @ self._positions
        for _ in range(_SHORTLIST):
            index = scores.argmin()
            scores[index] = math.inf
            yield math.dist(self._positions[:, index].tolist(), position), self._q[index].tolist()
