"""Estimates joint positions and velocities from running totals of counts."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from mouse_arm.errors import MouseArmError
from mouse_arm.messages.counts import Counts
from mouse_arm.sensing.potentiometer import Curve, Smoother

WINDOW = 0.05  # s of edges behind a velocity, where there are that many
EDGE_JITTER = 0.002  # s: an edge waits for the sensor's next frame, and then for a poll
LONGEST_STEP = 1.0  # s: a joint slower than one count in this time is at rest


class CountRate:
    """Estimates velocity in counts a second, from the times of encoder edges.

    Differencing totals at the sample rate would give 0 or 100 for a joint that makes three counts a
    second. The time between its edges gives 3.
    """

    def __init__(self) -> None:
        self._edges: deque[tuple[float, int]] = deque()

    def update(self, time: float, total: int, edge_time: float) -> float:
        edges = self._edges
        if not edges or edge_time > edges[-1][0]:
            edges.append((edge_time, total))
        while len(edges) > 2 and edge_time - edges[0][0] > WINDOW:
            edges.popleft()
        first_time, first_total = edges[0]
        if total == first_total or edge_time <= first_time:
            return 0.0
        step = (edge_time - first_time) / abs(total - first_total)
        quiet = time - edge_time - EDGE_JITTER
        if quiet > min(max(3 * step, WINDOW), LONGEST_STEP):
            return 0.0
        # Once the next edge is overdue, the joint must be slower than one count in that time.
        return math.copysign(1 / max(step, quiet), total - first_total)


@dataclass(frozen=True)
class JointState:
    """A joint's estimated position in rad or m, and its velocity in rad/s or m/s."""

    position: float
    velocity: float
    lost: int  # a bound on the counts by which the position may be off
    referenced: bool
    noise: float = 0.0  # counts: the measured standard deviation of a potentiometer's reading


class JointEstimator:
    """Estimates the joint states of one arm, from its counts and the zeros that come with them.

    An arm without motors has no supervisor to keep zeros, and starts at its origin. When its device
    restarts, positions carry on, but unreferenced: the arm may have moved while nothing counted.
    """

    def __init__(
        self,
        scales: Mapping[str, float],
        origins: Mapping[str, float],
        absolute: Mapping[str, float] | None = None,
        curves: Mapping[str, Curve] | None = None,
    ) -> None:
        """`scales` are in rad or m a count. `absolute` has the zeros of the potentiometers."""
        self.joints: dict[str, JointState] = {}
        self.zeros = dict.fromkeys(scales, 0.0) | dict(absolute or {})
        self._scales = scales
        self._origins = origins
        self._curves = dict.fromkeys(scales, Curve()) | dict(curves or {})
        self._referenced = dict.fromkeys(scales, True)
        self._smoothers = {name: Smoother() for name in absolute or ()}
        self._rates = {name: CountRate() for name in scales if name not in self._smoothers}
        self._last: Counts | None = None

    def update(self, counts: Counts) -> bool:
        """Update the joint states. Returns False, and changes nothing, for an old sample."""
        self._check(counts)
        if self._last and counts.epoch != self._last.epoch:
            self._restart(self._last, counts)
        elif self._last and counts.time <= self._last.time:
            return False
        self._last = counts
        self.zeros.update(zip(counts.names, counts.zeros, strict=False))
        self._referenced.update(zip(counts.names, counts.referenced, strict=False))
        for name, total, edge_time, lost in zip(
            counts.names, counts.totals, counts.edge_times, counts.lost, strict=True
        ):
            if smoother := self._smoothers.get(name):
                filtered, rate = smoother.update(counts.time, total)
            else:
                filtered, rate = total, self._rates[name].update(counts.time, total, edge_time)
            scale, curve = self._scales[name], self._curves[name]
            counted = curve.straighten(filtered - self.zeros[name])
            # Equation 9 of the cylindrical arm's paper.
            position = self._origins[name] + counted * scale
            velocity = rate * scale / curve.slope(counted)
            noise = smoother.noise if smoother else 0.0
            self.joints[name] = JointState(position, velocity, lost, self._referenced[name], noise)
        return True

    def _check(self, counts: Counts) -> None:
        if counts.names != tuple(self._scales):
            raise MouseArmError(
                f"The counts are of {', '.join(counts.names) or 'nothing'}, but the joints are "
                f"{', '.join(self._scales)}. Give all nodes one rig, and each rig a namespace."
            )
        lengths = {len(it) for it in (counts.names, counts.totals, counts.edge_times, counts.lost)}
        numbers = (counts.time, *counts.edge_times, *counts.zeros)
        if len(lengths) > 1 or not all(map(math.isfinite, numbers)):
            raise MouseArmError(
                "The counts are malformed. Give each name one total, edge time and bound on lost "
                "counts, and no NaN or infinity."
            )

    def _restart(self, last: Counts, counts: Counts) -> None:
        self._smoothers = {name: Smoother() for name in self._smoothers}
        for name, before, now in zip(counts.names, last.totals, counts.totals, strict=True):
            if name in self._rates:
                self._rates[name] = CountRate()
                self.zeros[name] += now - before
                self._referenced[name] = False
