"""Whether the sensors agree over one window, and if not, which of them explain it."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

import numpy as np

from mouse_arm.surface.fusion import Fusion
from mouse_arm.surface.health.windows import Window
from mouse_arm.surface.placement import Array, Mask

SILENCE = 1.5  # counts in a window: a sensor at rest may flicker by one on each axis
SLIGHT = 2  # times the allowed disagreement: below it, no fault is assumed without a culprit


class Agreement:
    """One window's readings, held against each other. Masks and results are by sensor."""

    def __init__(self, fusion: Fusion, window: Window) -> None:
        self._placement = placement = fusion.placement
        self._fusion = fusion
        self._readings = window.readings
        self.travel: Array = np.hypot(window.readings[0::2], window.readings[1::2])
        self.silent: Mask = self.travel < SILENCE * placement.count_sizes[0::2]
        self._floor = 1.5 * _length(placement.count_sizes) + window.slack

    @cached_property
    def moving(self) -> Mask:
        """The sensors that read far more than rounding and timing could give."""
        return self.travel > 3 * self._floor

    def disagreement(self, used: Mask) -> float:
        """What no motion explains in these sensors' readings, as a multiple of what is allowed."""
        misfit = self._fusion.subset(used).misfit @ self._readings
        return _length(misfit) / self._allowance(used)

    def trusts(self, used: Mask, available: Mask) -> bool:
        """Whether these sensors determine the motion, and agree on it."""
        if self._fusion.subset(used).unseen_motion or self.disagreement(used) > 1:
            return False
        # A sensor fails by missing motion, so silent ones cannot outvote one that moves.
        return not (self.silent[used].all() and self.moving[available].any())

    def expected(self, used: Mask) -> Array:
        """What each sensor should have read according to the used ones, as (sensors, 2)."""
        motion = self._fusion.subset(used).gain @ self._readings
        return (self._placement.matrix @ motion).reshape(-1, 2)

    def explains_silence(self, used: Mask, silent: Mask) -> bool:
        """Whether the motion that the used sensors see leaves the silent ones next to nothing."""
        # Least squares over both sides would split the difference, which leaves 1/√2 of it.
        misfit = _length(self.expected(used)[silent].ravel()) / math.sqrt(2)
        return misfit < SLIGHT * self._allowance(used | silent)

    def shortfall_misfit(self, used: Mask, accused: Mask) -> float:
        """Like `disagreement`, if the accused sensors each count only some share of the motion."""
        read, expected = self._readings.reshape(-1, 2)[accused], self.expected(used)[accused]
        shares = (read * expected).sum(axis=1) / ((expected**2).sum(axis=1) + 1e-30)
        unexplained = read - np.clip(shares, 0, 1)[:, None] * expected
        accused_misfit = _length(unexplained.ravel()) / self._allowance(used | accused)
        return math.hypot(self.disagreement(used), accused_misfit)

    def sound_sensors(self, available: Mask, suspects: Mask) -> Mask | None:
        """The sensors to go on with, or None if nothing tells who is at fault.

        Three sensors have few spare readings, and for some motions two different pairs agree.
        What decides is that a failing sensor reads too little, and in the right direction.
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
        """Leave out none, the suspects or the silent; and with them up to two more."""
        seen = {available.tobytes()}
        for rest in (available, available & ~suspects, available & ~self.silent):
            for count in range(3):
                for accused in combinations(np.flatnonzero(rest), count):
                    used = rest.copy()
                    used[list(accused)] = False
                    if used.sum() >= 2 and used.tobytes() not in seen:
                        seen.add(used.tobytes())
                        yield used

    def _allowance(self, used: Mask) -> float:
        # Silence is suspicious in itself, so it gets less benefit of the doubt.
        share = self._placement.tolerance / (2 if self.silent[used].any() else 1)
        return share * _length(self.travel[used]) + self._floor


def _length(vector: Array) -> float:
    return math.sqrt(vector @ vector)
