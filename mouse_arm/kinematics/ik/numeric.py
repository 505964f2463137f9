"""Numeric IK of one chain: wraps `descent` with its tables, restarts and tolerances."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik import descent
from mouse_arm.kinematics.target import ORIENTATION_TOLERANCE, POSITION, POSITION_TOLERANCE, Target

RESTARTS = 100
EXACT = 3e-10  # m and rad


class PoseError(NamedTuple):
    """A position error in metres and an orientation error in radians, or tolerances on them."""

    distance: float
    angle: float

    def within(self, tolerance: "PoseError") -> bool:
        return self.distance <= tolerance.distance and self.angle <= tolerance.angle

    @property
    def exact(self) -> bool:
        return self.distance <= EXACT and self.angle <= EXACT


DEFAULT_TOLERANCE = PoseError(POSITION_TOLERANCE, ORIENTATION_TOLERANCE)


class NumericSolver:
    """Deterministic IK in bounded time: the starts and the steps from each are fixed."""

    def __init__(self, chain: Chain, limited: bool = True) -> None:
        links = chain.links[:, :3].swapaxes(1, 2).reshape(-1, 12)
        joints = np.column_stack([chain.revolute, chain.lower, chain.upper])
        if not limited:
            joints[:, 1:] = -1e15, 1e15
        starts = chain.spread(RESTARTS)
        self._arrays = (links, joints, starts)
        self._links, self._joints, self.starts = links.tolist(), joints.tolist(), starts.tolist()
        self.lever = chain.lever
        self._searched = False

    def miss(self, q: Sequence[float], target: Target) -> PoseError:
        tool = descent.forward_frames(self._links, self._joints, q)[-1]
        angle = math.hypot(*descent.rotation_error(tool, target))
        return PoseError(math.dist(tool[3], target.position), angle)

    def linearise(
        self, q: Sequence[float], target: Target, lever: float
    ) -> tuple[descent.Twist, list[descent.Twist]]:
        """The error twist from the tool to the target, and each joint's Jacobian column."""
        *frames, tool = descent.forward_frames(self._links, self._joints, q)
        columns = [
            descent.column(frame, joint[0], tool, target.constraint, lever)
            for frame, joint in zip(frames, self._joints, strict=True)
        ]
        return descent.error_twist(tool, target, lever), columns

    def search(
        self, target: Target, seed: Sequence[float], restarts: int = RESTARTS
    ) -> tuple[list[float], bool]:
        """The best joint vector from the seed and the restarts, and whether it is exact."""
        # Loading numba takes a second or more, which a program that solves once would not win back.
        compiled = _compiled_search() if self._searched else None
        self._searched = True
        if compiled:
            links, joints, starts = self._arrays
            q, cost = compiled(links, joints, target, np.array(seed), starts[:restarts], self.lever)
        else:
            q, cost = descent.search(
                self._links, self._joints, target, seed, self.starts[:restarts], self.lever
            )
        return q, descent.is_converged(cost, self.lever)

    def refine(
        self,
        start: Sequence[float],
        target: Target,
        lever: float | None = None,
        least_gain: float = 1e-6,
    ) -> list[float]:
        """The joint vector at the local minimum that descent reaches from `start`."""
        lever = self.lever if lever is None else lever
        return descent.descend(self._links, self._joints, target, start, lever, 100, least_gain)[0]

    def fit(
        self, start: Sequence[float], target: Target, tolerance: PoseError
    ) -> tuple[list[float], PoseError]:
        """Like `refine`, but reweights distance against angle to meet both tolerances."""
        q = self.refine(start, target)
        miss = self.miss(q, target)
        low, high = -4.0, 4.0  # bounds on the logarithm of the weight that the angle gets
        for _ in range(10):
            if miss.within(tolerance) or target.constraint == POSITION:
                break
            middle = (low + high) / 2
            weight = math.exp(middle)
            q = self.refine(q, target, weight * tolerance.distance / tolerance.angle)
            miss = self.miss(q, target)
            distance, angle = miss.distance / tolerance.distance, miss.angle / tolerance.angle
            if math.hypot(distance, weight * angle) > math.hypot(1, weight):
                break  # the least cost is more than any joint vector within tolerance would have
            low, high = (middle, high) if angle > distance else (low, middle)
        return q, miss


@cache
def _compiled_search() -> Callable[..., tuple[list[float], float]] | None:
    """`descent.search` compiled by numba, or None if numba is not installed."""
    try:
        from numba import njit
        from numba.extending import register_jitable
    except ImportError:
        return None
    for _, function in inspect.getmembers(descent, inspect.isfunction):
        register_jitable(function)
    compiled: Callable[..., tuple[list[float], float]]
    try:
        compiled = njit(cache=True)(descent.search)
    except RuntimeError:  # no folder is writable, as on a robot with a read-only disk
        compiled = njit(descent.search)
    return compiled
