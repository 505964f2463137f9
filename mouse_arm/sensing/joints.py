"""Joint positions and velocities from running totals."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from mouse_arm.errors import MouseArmError
from mouse_arm.sensing.counts import Counts

WINDOW = 0.05  # s of edges behind a velocity, where there are that many
EDGE_JITTER = 0.002  # s: an edge waits for the sensor's next frame, and then for a poll
LONGEST_STEP = 1.0  # s: a joint slower than one count in this time is at rest


class CountRate:
    """Counts a second, from the times of edges.

    Differencing totals at the sample rate would give 0 or 100 for a joint that makes three counts
    a second. The time between its edges gives 3.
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
    """In rad or m, and the same per second."""

    position: float
    velocity: float
    lost: int  # steps that could not be counted, each of which puts the position in doubt


class JointEstimator:
    """Follows the joints of one arm. A total of 0 in the first epoch is a joint's origin.

    When the device restarts, positions carry on from where they were, but are no longer
    `referenced`: the arm may have moved while nothing counted.
    """

    def __init__(self, scales: Mapping[str, float], origins: Mapping[str, float]) -> None:
        self.referenced = True
        self.joints: dict[str, JointState] = {}
        self._scales = scales
        self._origins = dict(origins)
        self._rates = {name: CountRate() for name in scales}
        self._last: Counts | None = None

    def update(self, counts: Counts) -> bool:
        """Take in a sample. False for a repeated or late one, which changes nothing."""
        if counts.names != tuple(self._scales):
            raise MouseArmError(
                f"The counts are of {', '.join(counts.names) or 'nothing'}, but the joints are "
                f"{', '.join(self._scales)}. Give all nodes one rig, and each rig a namespace."
            )
        if self._last and counts.epoch != self._last.epoch:
            self._restart(counts)
        elif self._last and counts.time <= self._last.time:
            return False
        self._last = counts
        for name, total, edge_time, lost in zip(
            counts.names, counts.totals, counts.edge_times, counts.lost, strict=True
        ):
            scale = self._scales[name]
            rate = self._rates[name].update(counts.time, total, edge_time)
            # Equation 9 of the cylindrical arm's paper.
            self.joints[name] = JointState(self._origins[name] + total * scale, rate * scale, lost)
        return True

    def _restart(self, counts: Counts) -> None:
        self.referenced = False
        for name, total in zip(counts.names, counts.totals, strict=True):
            self._origins[name] = self.joints[name].position - total * self._scales[name]
            self._rates[name] = CountRate()
