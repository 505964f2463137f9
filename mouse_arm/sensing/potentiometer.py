"""A potentiometer's curve, its measured noise, and the filter on its readings."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

LEAST_NOISE = 1.0  # counts: what any potentiometer is taken to have

_BANDWIDTH = 15.0  # rad/s, of the filter at the least noise
_LONGEST_GAP = 1.0  # s between samples, after which the filter starts again
_NOISE_GAP = 0.05  # s over three samples, beyond which an acceleration would pass for noise
_NOISE_MEMORY = 300  # samples
_PRIOR_SAMPLES = 4  # the weight of the least noise, before anything is measured
_OUTLIER = 4.0  # standard deviations, at which a residual is clipped


@dataclass(frozen=True)
class Curve:
    """Relates a sensor's real counts to those of a linear one. Both are 0 at the joint's origin.

    It is piecewise linear, and its end pieces extend outward. The default is a straight line.
    """

    linear: tuple[float, ...] = (0.0, 1.0)
    real: tuple[float, ...] = (0.0, 1.0)

    @property
    def is_straight(self) -> bool:
        return self.linear == self.real

    @property
    def least_slope(self) -> float:
        """Real counts for each linear count, where the sensor is coarsest."""
        return min(self.slope((low + high) / 2) for low, high in pairwise(self.linear))

    def bend(self, linear: float) -> float:
        return linear if self.is_straight else _interpolate(linear, self.linear, self.real)[0]

    def straighten(self, real: float) -> float:
        return real if self.is_straight else _interpolate(real, self.real, self.linear)[0]

    def slope(self, linear: float) -> float:
        """Real counts for each linear count, at this place."""
        return 1.0 if self.is_straight else _interpolate(linear, self.linear, self.real)[1]


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> tuple[float, float]:
    """The value and the slope of a polyline at x."""
    index = min(max(bisect_right(xs, x) - 1, 0), len(xs) - 2)
    slope = (ys[index + 1] - ys[index]) / (xs[index + 1] - xs[index])
    return ys[index] + (x - xs[index]) * slope, slope


class NoiseMeter:
    """Measures the standard deviation of a reading, whether the joint moves or rests.

    Motion is straight over three samples, so the middle one's distance from the line through the
    other two is noise.
    """

    def __init__(self) -> None:
        self.noise = LEAST_NOISE  # counts
        self._variance = LEAST_NOISE**2 / 2
        self._weight = _PRIOR_SAMPLES
        self._samples: deque[tuple[float, int]] = deque(maxlen=3)

    def update(self, time: float, total: int) -> None:
        self._samples.append((time, total))
        if len(self._samples) < 3:
            return
        (began, first), (between, middle), _ = self._samples
        if not 0 < time - began <= _NOISE_GAP:
            return
        share = (between - began) / (time - began)
        residual = middle - first - share * (total - first)
        variance = residual**2 / (1 + share**2 + (1 - share) ** 2)
        self._weight = min(self._weight + 1, _NOISE_MEMORY)
        clipped = min(variance, (_OUTLIER * self.noise) ** 2)  # a jump is a fault, and no noise
        self._variance += (clipped - self._variance) / self._weight
        self.noise = max(math.sqrt(self._variance), LEAST_NOISE)


class Smoother:
    """Position and velocity from a noisy reading: a critically damped alpha-beta filter.

    Its bandwidth falls with the square root of the measured noise, as a Kalman filter's would.
    """

    def __init__(self) -> None:
        self._meter = NoiseMeter()
        self._time = -math.inf
        self._position = self._velocity = 0.0

    @property
    def noise(self) -> float:
        """The standard deviation of one reading, in counts, and `LEAST_NOISE` at least."""
        return self._meter.noise

    def update(self, time: float, total: int) -> tuple[float, float]:
        self._meter.update(time, total)
        elapsed, self._time = time - self._time, time
        if elapsed > _LONGEST_GAP:
            self._position, self._velocity = total, 0.0
        else:
            memory = math.exp(-_BANDWIDTH * math.sqrt(LEAST_NOISE / self.noise) * elapsed)
            innovation = total - self._position - self._velocity * elapsed
            self._position = total - memory**2 * innovation
            self._velocity += (1 - memory) ** 2 * innovation / elapsed
        return self._position, self._velocity
