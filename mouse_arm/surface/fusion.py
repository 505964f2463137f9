"""Fuses the readings of two or more sensors into one rigid-body motion.

Readings are in metres of surface, as rows of x, y, x, y, ... with a pair for each sensor.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from mouse_arm.surface.placement import Array, Mask, SensorPlacement

METHODS = ("least_squares", "triplets")
NOISE_PERIOD = 0.01  # s: the time over which `SensorPlacement.noise` is stated


class Subset:
    """The estimator for a subset of the sensors, which ignores the readings of the others.

    If the subset cannot observe every motion, the observable part is still solved for.
    """

    def __init__(self, placement: SensorPlacement, used: Mask) -> None:
        self.used = used
        self.unseen_motion = placement.unseen_motion(used)
        self.axes = np.repeat(used, 2)
        self._matrix = placement.matrix * self.axes[:, None]
        seen = placement.seen_motions(used) if used.any() else np.eye(3)
        self.gain: Array = seen @ np.linalg.pinv(self._matrix @ seen)  # from readings to motion
        self.missed: Array = np.eye(3) - self.gain @ self._matrix  # from motion to its unseen part
        self.misfit: Array = np.diag(self.axes) - self._matrix @ self.gain

    def solve(
        self, readings: Array, method: str = "least_squares", spans: Array | None = None
    ) -> Array:
        """The motion for each row of readings.

        Triplets are weighted by `spans`, if given: for each row, the readings over a longer window.
        Weights from a few counts follow their quantisation, which biases the result.
        """
        if method == "least_squares" or self.unseen_motion:
            return readings @ self.gain.T
        # In pieces, since the work space grows with the cube of the number of sensors.
        pieces = 1 + len(readings) * len(self._triplets[0]) // 100_000
        both = np.stack([readings, readings if spans is None else spans])
        return np.vstack([self._weigh_triplets(*part) for part in np.array_split(both, pieces, 1)])

    def covariance(self, variances: Array) -> Array:
        """The least-squares motion's covariance, for each row of the readings' variances."""
        return (self.gain * variances[..., None, :]) @ self.gain.T

    @cached_property
    def _triplets(self) -> tuple[NDArray[np.intp], Array, Array]:
        """Each independent triplet's axes, inverse matrix and first weight."""
        triplets = np.array(list(combinations(np.flatnonzero(self.axes), 3)))
        volumes = abs(np.linalg.det(self._matrix[triplets]))
        independent = volumes > 1e-6 * volumes.max()
        triplets = triplets[independent]
        return triplets, np.linalg.inv(self._matrix[triplets]), volumes[independent]

    def _weigh_triplets(self, readings: Array, spans: Array) -> Array:
        """The weighted mean of the triplets' solutions: Kumagai and Hollis, equations 3 to 7."""
        triplets, inverses, volumes = self._triplets
        motions = inverses @ readings.T[triplets]
        chosen = spans.T[triplets]
        # Equation 6 is 0/0 where all three terms are 0. None cancels another there, so it is 1.
        terms = abs(inverses) @ abs(chosen)
        sums = abs(inverses @ chosen)
        agreement = np.divide(sums, terms, out=np.ones_like(terms), where=terms > 0)
        weights = volumes[:, None, None] * agreement
        total = np.maximum(weights.sum(axis=0), np.finfo(float).tiny)
        return np.asarray(((weights * motions).sum(axis=0) / total).T)


class Fusion:
    """Fuses readings with any subset of the sensors, and caches each subset's estimator."""

    def __init__(self, placement: SensorPlacement) -> None:
        self.placement = placement
        self._subsets = lru_cache(maxsize=512)(
            lambda key: Subset(placement, np.frombuffer(key, dtype=bool))
        )
        self.whole = self.subset(np.ones(len(placement.sensors), bool))

    def subset(self, used: Mask) -> Subset:
        return self._subsets(used.tobytes())

    def solve(
        self, readings: Array, used: Mask, method: str = "least_squares", spans: Array | None = None
    ) -> Array:
        """The motion for each row, from the sensors that it uses; zero where it uses none."""
        motions = np.zeros((len(readings), 3))
        for subset, rows in self.groups(used):
            own_spans = None if spans is None else spans[rows]
            motions[rows] = subset.solve(readings[rows], method, own_spans)
        return motions

    def groups(self, used: Mask) -> Iterator[tuple[Subset, Mask | slice]]:
        """Each subset that some rows use, with those rows."""
        if used.all():
            yield self.whole, slice(None)
            return
        kinds = used @ (1 << np.arange(used.shape[1]))
        for kind, first in zip(*np.unique(kinds, return_index=True), strict=True):
            if kind:
                yield self.subset(used[first]), kinds == kind


def tracking_variances(
    placement: SensorPlacement, readings: Array, durations: Array | float
) -> Array:
    """The variance of each reading from sensor noise, in m². It accumulates along a path."""
    periods = np.asarray(durations)[..., None] / NOISE_PERIOD
    return np.asarray((placement.noise * readings) ** 2 / periods)


def rounding_variances(placement: SensorPlacement) -> Array:
    """The quantisation variance of a difference of two totals, in m². It does not accumulate."""
    return placement.count_sizes**2 / 6
