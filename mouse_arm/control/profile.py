"""Motion profiles: one joint's position and velocity over time."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class JointProfile:
    """A cubic Hermite spline, or linear without velocities. It is at rest outside its knots."""

    times: Sequence[float]
    positions: Sequence[float]
    velocities: Sequence[float] | None = None

    @classmethod
    def trapezoid(cls, start: float, end: float, duration: float, ramp: float) -> "JointProfile":
        """A trapezoidal velocity profile from rest to rest, with ramps of `ramp` seconds."""
        ramp = min(ramp, duration / 2)
        speed = (end - start) / (duration - ramp)
        run_up = speed * ramp / 2
        return cls(
            (0.0, ramp, duration - ramp, duration),
            (start, start + run_up, end - run_up, end),
            (0.0, speed, speed, 0.0),
        )

    @property
    def duration(self) -> float:
        return self.times[-1]

    @property
    def end(self) -> float:
        return self.positions[-1]

    def at(self, time: float) -> tuple[float, float]:
        """The position and velocity at a time, in seconds from the profile's start."""
        index = bisect_right(self.times, time) - 1
        if not 0 <= index < len(self.times) - 1:
            return self.positions[max(index, 0)], 0.0
        a, b, c, d = self._cubic(index)
        t = time - self.times[index]
        return a + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * t * d)

    def extremes(self) -> Iterator[tuple[float, float, float]]:
        """Yield (time, position, velocity) at each knot, and wherever either value peaks."""
        yield self.times[0], self.positions[0], 0.0
        for index in range(len(self.times) - 1):
            a, b, c, d = self._cubic(index)
            span = self.times[index + 1] - self.times[index]
            inside = [t for t in _turning_points(b, c, d) if 0 < t < span]
            for t in (0.0, *sorted(inside)):
                position = a + t * (b + t * (c + t * d))
                yield self.times[index] + t, position, b + t * (2 * c + 3 * t * d)
            speed = b + span * (2 * c + 3 * span * d)
            yield self.times[index + 1], self.positions[index + 1], speed

    def then(self, later: "JointProfile") -> "JointProfile":
        """This profile followed by `later`. Both must have velocities."""
        return JointProfile(
            [*self.times, *(self.duration + time for time in later.times)],
            [*self.positions, *later.positions],
            [*(self.velocities or ()), *(later.velocities or ())],
        )

    def mapped(self, function: Callable[[float], tuple[float, float]]) -> "JointProfile":
        """The profile in another unit. `function` gives a position's value there, and the slope."""
        positions, slopes = zip(*map(function, self.positions), strict=True)
        velocities = self.velocities and [
            velocity * slope for velocity, slope in zip(self.velocities, slopes, strict=True)
        ]
        return JointProfile(self.times, positions, velocities)

    def subdivided(self, distance: float) -> "JointProfile":
        """The same motion, with knots added so that they lie about `distance` apart at most."""
        given = self.velocities or [0.0] * len(self.times)
        knots = list(zip(self.times, self.positions, given, strict=True))
        finer = knots[:1]
        for (began, start, _), knot in pairwise(knots):
            span = knot[0] - began
            pieces = math.ceil(abs(knot[1] - start) / distance) if span > 0 else 1
            between = [began + span * piece / pieces for piece in range(1, pieces)]
            finer += [*((time, *self.at(time)) for time in between), knot]
        times, positions, velocities = zip(*finer, strict=True)
        return JointProfile(times, positions, velocities if self.velocities else None)

    def _cubic(self, index: int) -> tuple[float, float, float, float]:
        start, span = self.positions[index], self.times[index + 1] - self.times[index]
        if span <= 0:
            return start, 0.0, 0.0, 0.0
        slope = (self.positions[index + 1] - start) / span
        if not self.velocities:
            return start, slope, 0.0, 0.0
        first, last = self.velocities[index], self.velocities[index + 1]
        curve = (3 * slope - 2 * first - last) / span
        return start, first, curve, (first + last - 2 * slope) / span**2


def _turning_points(b: float, c: float, d: float) -> list[float]:
    """Where the velocity b + 2ct + 3dt² is 0, and where it peaks."""
    times = [-c / (3 * d)] if d else []
    if (square := c * c - 3 * b * d) >= 0 and (q := -c - math.copysign(math.sqrt(square), c)):
        times += [b / q, q / (3 * d)] if d else [b / q]  # the form that stays exact as d vanishes
    return times
