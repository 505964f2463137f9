"""The numeric solver of one chain: `descent`, with its tables, restarts and tolerances."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mouse_arm.kinematics import descent
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.target import Target

RESTARTS = 100
EXACT = 5e-10  # m and rad


class Miss(NamedTuple):
    """How far the tool is from a target, or may be."""

    distance: float
    angle: float

    def within(self, tolerance: "Miss") -> bool:
        return self.distance <= tolerance.distance and self.angle <= tolerance.angle

    @property
    def exact(self) -> bool:
        return self.distance <= EXACT and self.angle <= EXACT


class NumericSolver:
    """Repeatable, and bounded: the starts are fixed, and so is the number of steps from each."""

    def __init__(self, chain: Chain) -> None:
        links = chain.links[:, :3].swapaxes(1, 2).reshape(-1, 12)
        joints = np.column_stack([chain.revolute, chain.lower, chain.upper])
        self._arrays = (links, joints, chain.spread(RESTARTS))
        self._links, self._joints, self.starts = (table.tolist() for table in self._arrays)
        self._unlimited = [(joint.revolute, -1e9, 1e9) for joint in chain.joints]
        self.lever = chain.size / 5  # the metres that count as much as a radian
        self._searched = False

    def miss(self, q: Sequence[float], target: Target) -> Miss:
        tool = descent.walk(self._links, self._joints, q)[-1]
        return Miss(math.dist(tool[3], target.position), math.hypot(*descent.turn_to(tool, target)))

    def search(self, target: Target, seed: Sequence[float]) -> tuple[list[float], bool]:
        """The best joint vector from the seed and the restarts, and whether it is exact."""
        # Loading numba takes a second or more, which a program that solves once would not win back.
        compiled = _compiled_search() if self._searched else None
        self._searched = True
        if compiled:
            links, joints, starts = self._arrays
            q, cost = compiled(links, joints, tuple(target), np.array(seed), starts, self.lever)
        else:
            q, cost = descent.search(
                self._links, self._joints, target, seed, self.starts, self.lever
            )
        return q, cost < descent.CONVERGED

    def settle(
        self, start: Sequence[float], target: Target, lever: float | None = None
    ) -> list[float]:
        """The joint vector inside the limits at the bottom of the slope that `start` is on."""
        lever = self.lever if lever is None else lever
        return descent.descend(self._links, self._joints, target, start, lever, 100, 1e-6)[0]

    def settle_unlimited(self, start: Sequence[float], target: Target) -> list[float]:
        return descent.descend(self._links, self._unlimited, target, start, self.lever, 60, 1e-3)[0]

    def fit(
        self, start: Sequence[float], target: Target, tolerance: Miss
    ) -> tuple[list[float], Miss]:
        """`settle`, trading distance against angle so that both are in tolerance if they can be."""
        q = self.settle(start, target)
        miss = self.miss(q, target)
        low, high = -4.0, 4.0  # bounds on the logarithm of the weight that the angle gets
        for _ in range(10):
            if miss.within(tolerance):
                break
            middle = (low + high) / 2
            weight = math.exp(middle)
            q = self.settle(q, target, weight * tolerance.distance / tolerance.angle)
            miss = self.miss(q, target)
            distance, angle = miss.distance / tolerance.distance, miss.angle / tolerance.angle
            if math.hypot(distance, weight * angle) > math.hypot(1, weight):
                break  # the least cost is more than any joint vector within tolerance would have
            low, high = (middle, high) if angle > distance else (low, middle)
        return q, miss


def _search_with_tuple(
    links: Any, joints: Any, target: Any, seed: Any, starts: Any, lever: float
) -> tuple[list[float], float]:
    return descent.search(links, joints, Target(*target), seed, starts, lever)


@cache
def _compiled_search() -> Callable[..., tuple[list[float], float]] | None:
    """`descent.search` as machine code, or None without numba."""
    try:
        from numba import njit
        from numba.extending import register_jitable
    except ImportError:
        return None
    for _, function in inspect.getmembers(descent, inspect.isfunction):
        register_jitable(function)
    compiled: Callable[..., tuple[list[float], float]] = njit(cache=True)(_search_with_tuple)
    return compiled
