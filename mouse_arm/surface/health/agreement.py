"""Tests the sensors' consistency over one window, and isolates those that are at fault."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np

from mouse_arm.surface.fusion import Fusion
from mouse_arm.surface.health.windows import Window
from mouse_arm.surface.placement import Array, Mask

SILENCE = 1.5  # counts in a window: a sensor at rest may flicker by one on each axis
SLIGHT = 2  # times the allowed disagreement: below it, a fault needs an identified sensor


class Agreement:
    """Consistency tests on one window's readings. Masks and results are by sensor."""

    def __init__(self, fusion: Fusion, window: Window) -> None:
        self._placement = placement = fusion.placement
        self._fusion = fusion
        self._readings = window.readings
        self.travel: Array = np.hypot(window.readings[0::2], window.readings[1::2])
        self.silent: Mask = self.travel < SILENCE * placement.count_sizes[0::2]
        self._floor = 1.5 * _length(placement.count_sizes) + window.slack

    @cached_property
    def moving(self) -> Mask:
        """The sensors that read far more than quantisation and timing errors could give."""
        return self.travel > 3 * self._floor

    def disagreement(self, used: Mask) -> float:
        """These sensors' least-squares residual, as a multiple of the allowed one."""
        misfit = self._fusion.subset(used).misfit @ self._readings
        return _length(misfit) / self._allowance(used)

    def trusts(self, used: Mask, available: Mask) -> bool:
        """Whether the `used` sensors observe every motion, and agree on it."""
        if self._fusion.subset(used).unseen_motion or self.disagreement(used) > 1:
            return False
        # A sensor fails by missing motion, so silent ones cannot outvote one that moves.
        return not (self.silent[used].all() and self.moving[available].any())

    def expected(self, used: Mask) -> Array:
        """Each sensor's reading as the `used` ones predict it, in metres, as (sensors, 2)."""
        motion = self._fusion.subset(used).gain @ self._readings
        return (self._placement.matrix @ motion).reshape(-1, 2)

    def explains_silence(self, used: Mask, silent: Mask) -> bool:
        """Whether the `used` sensors predict next to no reading for the silent ones."""
        # Least squares over both sides would split the difference, which leaves 1/√2 of it.
        misfit = _length(self.expected(used)[silent].ravel()) / math.sqrt(2)
        return misfit < SLIGHT * self._allowance(used | silent)

    def shortfall_misfit(self, used: Mask, excluded: Mask) -> float:
        """Like `disagreement`, but each suspect sensor may count any fraction of the motion."""
        read, expected = self._readings.reshape(-1, 2)[excluded], self.expected(used)[excluded]
        shares = (read * expected).sum(axis=1) / ((expected**2).sum(axis=1) + 1e-30)
        unexplained = read - np.clip(shares, 0, 1)[:, None] * expected
        excluded_misfit = _length(unexplained.ravel()) / self._allowance(used | excluded)
        return math.hypot(self.disagreement(used), excluded_misfit)

    def healthy_sensors(self, available: Mask, suspects: Mask) -> Mask | None:
        """The sensors to keep using, or None if the fault cannot be isolated.

        Three sensors have little redundancy, and for some motions two different pairs agree. What
        decides is that a failing sensor reads too little, and in the right direction.
        """
        agreeing = [
            used for used in self._candidates(available, suspects) if self.trusts(used, available)
        ]
        ranked = [
            ((~used & ~self.silent).sum(), (~used).sum(), misfit, index)
            for index, used in enumerate(agreeing)
            if (misfit := self.shortfall_misfit(used, available & ~used)) <= 1
        ]
        if ranked:
            return agreeing[min(ranked)[-1]]
        all_but_one = [used for used in agreeing if used.sum() == available.sum() - 1]
        return all_but_one[0] if len(all_but_one) == 1 else None

    def _candidates(self, available: Mask, suspects: Mask) -> Iterator[Mask]:
        """The subsets to test: all, all but the suspects or the silent, each less up to two."""
        seen = {available.tobytes()}
        for rest in (available, available & ~suspects, available & ~self.silent):
            for count in range(3):
                for excluded in combinations(np.flatnonzero(rest), count):
                    used = rest.copy()
                    used[list(excluded)] = False
                    if used.sum() >= 2 and used.tobytes() not in seen:
                        seen.add(used.tobytes())
                        yield used

    def _allowance(self, used: Mask) -> float:
        # A silent sensor is suspect in itself, so it halves the tolerance.
        share = self._placement.tolerance / (2 if self.silent[used].any() else 1)
        return share * _length(self.travel[used]) + self._floor


def _length(vector: Array) -> float:
    return math.sqrt(vector @ vector)
