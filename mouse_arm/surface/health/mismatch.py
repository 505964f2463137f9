"""Finds a steady disagreement between sensors, which calls for calibration and is not a fault.

The surface is rigid, so any two sensors share one reading: the motion along the line between them.
"""

from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np

from mouse_arm.surface.health.windows import LEAST_TRAVEL, Window
from mouse_arm.surface.placement import Array, Mask, SensorPlacement, join_names

SPAN = 8  # windows that are summed for one comparison, so that timing and rounding hardly count
LEAST_SHARE = 0.3  # of a pair's travel in the shared direction: below it, mounting errors dominate
LEAST_SPANS = 8
STEADY = 0.75  # the share of the comparisons that must be off in the same direction

_TINY = 1e-12


@dataclass(frozen=True)
class Mismatch:
    """One sensor steadily reads `ratio` times what some others read of the same motion."""

    sensor: str
    others: tuple[str, ...]
    ratio: float

    @property
    def warning(self) -> str:
        others = join_names([f'"{name}"' for name in self.others])
        check = "flip_y and mounting" if self.ratio < 0 else "cpi and height"
        return (
            f'Sensor "{self.sensor}" steadily reads {self.ratio:.2f} times as much as {others} '
            f"of the motion that they share. Check each sensor's {check}, then calibrate the rig."
        )


class PairComparison:
    """Compares each pair of sensors over a whole run, in constant memory."""

    def __init__(self, placement: SensorPlacement) -> None:
        self._placement = placement
        self._pairs = np.array(list(combinations(range(len(placement.sensors)), 2)))
        self._shared = np.array([_shared_directions(placement, it) for it in self._pairs.tolist()])
        self._pending: list[Window] = []
        self._spans = np.zeros(len(self._pairs))  # in which the pair could be compared
        self._short = np.zeros(self._pairs.shape)  # of those: each read less than its partner
        self._opposed = np.zeros(len(self._pairs))  # of those: they read opposite signs
        self._products = np.zeros((len(self._pairs), 2, 2))  # sums, of the two shared readings
        self._excess = np.zeros(len(self._pairs))  # m by which they differ beyond the tolerance
        self._totals = np.zeros(self._pairs.shape)  # of the shared readings, over all spans
        self._travel = np.zeros(len(self._pairs))  # the same without sign, of the larger reading
        self._compared_travel = np.zeros(len(self._pairs))

    def add(self, windows: list[Window]) -> None:
        self._pending += windows
        if not (count := len(self._pending) // SPAN * SPAN):
            return
        windows, self._pending = self._pending[:count], self._pending[count:]
        shape = (count // SPAN, SPAN, -1)
        readings = np.reshape([each.readings for each in windows], (*shape, 2)).sum(axis=1)
        flags = np.reshape([each.lifted | each.overrun for each in windows], shape)
        flagged = np.asarray(flags[..., self._pairs].any(axis=(1, 3)))
        self._compare(readings[:, self._pairs], flagged)

    def mismatch(self) -> Mismatch | None:
        """The steady mismatch, if any, of the sensor in most bad pairs; in a tie, the lower."""
        votes = np.maximum(self._short.max(axis=1), self._opposed)
        steady = (self._spans >= LEAST_SPANS) & (votes >= STEADY * self._spans) & (self._excess > 0)
        if not steady.any():
            return None
        ratios: dict[int, dict[int, float]] = {}  # by sensor, to each that it disagrees with
        for index in np.flatnonzero(steady).tolist():
            first, second = self._pairs[index].tolist()
            of_first, of_second = self._proportion(index).tolist()
            ratios.setdefault(first, {})[second] = of_first / (of_second or _TINY)
            ratios.setdefault(second, {})[first] = of_second / (of_first or _TINY)
        means = {sensor: fmean(to_others.values()) for sensor, to_others in ratios.items()}
        sensor = min(ratios, key=lambda it: (-len(ratios[it]), abs(means[it])))
        names = self._placement.names
        return Mismatch(names[sensor], tuple(names[it] for it in ratios[sensor]), means[sensor])

    def _proportion(self, pair: int) -> Array:
        """Two numbers in the ratio of a pair's shared readings.

        They are the totals, which can be checked against the log, unless much of the motion was
        reversed or could not be compared. Then they are the principal axis of the compared spans.
        """
        least = self._travel[pair] / 2
        if abs(self._totals[pair]).max() > least and self._compared_travel[pair] > least:
            return np.asarray(self._totals[pair])
        return np.asarray(np.linalg.eigh(self._products[pair])[1][:, -1])

    def _compare(self, readings: Array, flagged: Mask) -> None:
        """Accumulate `readings` (spans, pairs, 2 sensors, 2 axes) unless `flagged`."""
        shared = (readings * self._shared).sum(axis=3)
        sizes, travel = abs(shared), np.linalg.norm(readings, axis=3)
        count_size = self._placement.count_sizes.max()
        least = np.maximum(LEAST_SHARE * travel.max(axis=2), LEAST_TRAVEL * count_size)
        both_count = travel.min(axis=2) > SPAN * count_size  # a blind sensor has no scale
        usable = (sizes.max(axis=2) > least) & both_count & ~flagged
        short = sizes < (1 - self._placement.tolerance) * sizes[..., ::-1]
        self._spans += usable.sum(axis=0)
        self._short += (short & usable[..., None]).sum(axis=0)
        self._opposed += ((shared.prod(axis=2) < 0) & usable).sum(axis=0)
        self._products += np.einsum("sp,spi,spj->pij", usable.astype(float), shared, shared)
        allowed = self._placement.tolerance * travel.max(axis=2)
        self._excess += ((abs(shared[..., 0] - shared[..., 1]) - allowed) * usable).sum(axis=0)
        self._totals += shared.sum(axis=0)
        self._travel += sizes.max(axis=2).sum(axis=0)
        self._compared_travel += (sizes.max(axis=2) * usable).sum(axis=0)


def _shared_directions(placement: SensorPlacement, pair: list[int]) -> Array:
    """For each of two sensors, the unit vector in its axes along which both must read the same."""
    rows = placement.matrix.reshape(-1, 2, 3)[pair].reshape(4, 3)
    directions = np.linalg.svd(rows)[0][:, -1].reshape(2, 2) * [[1], [-1]]
    return np.asarray(directions * np.sqrt(2))
