"""Bounds the error of an XOR count whose joint rings, from the timing of its edges.

An XOR edge takes the sign of the last drive, so each edge that a ringing joint makes on its way
back puts the count 2 off. One such edge looks much like the last of a coast. But a rigid joint
only slows down once its relay has opened, and friction soon stops it. A stop that breaks that
pattern shows that the joint rings, and puts the slow edges of the stops around it in doubt too.
"""

import math
from collections import deque
from dataclasses import dataclass

from mouse_arm.messages.lease import MotorOutput

LONGEST_RINGING = 5.0  # s after a relay opens

_JITTER = 0.001  # s by which the time between two edges may be off
_UNEVENNESS = 1.15  # the ratio of the widths of two counts
_LEAST_FRICTION = 1 / 40  # of the nominal deceleration: as a coast ends, with a load that helps it
_CRAWL = 0.1  # of the nominal speed: below it, the timing is fine enough to show that friction
_STEEPEST_SLOWING = 4.5  # the ratio of two successive speeds; friction alone gives 2.4 to 3.6
_SHORT_SPAN = 0.015  # s over which a mean speed still says how fast the joint was at its end
_SLOW = 0.3  # of the nominal speed: between faster edges the joint cannot have turned
_SETTLED = 0.25  # s without an edge, after which a drive's first edge is sure
_NEIGHBOURS = 40  # stops before and after one that rang, which are taken to have rung too


@dataclass
class _Stop:
    """One closure of a relay, and the motion until the next."""

    closed_at: float
    direction: int = 0
    suspects: int = 0  # edges that may have been made backwards, and are not yet in the bound
    fastest: float = 0.0  # counts a second that it has surely reached
    slowest: float = math.inf  # counts a second that it has surely fallen to since then
    latest: float = 0.0  # counts a second at the latest edges; 0 if that is not known well
    is_slow: bool = False
    ceiling: float = math.inf  # counts a second that friction leaves it for its next edge
    late_edges: int = 0  # those that the device found too late to give a sign


class RingingWatch:
    """Follows one XOR joint. Call `update` with every sample. Units are counts and seconds."""

    def __init__(self, speed: float, coast: float, rest_time: float) -> None:
        """The arguments are the motor's nominal values."""
        self.late_edges = 0  # how much of the device's `lost` is the tail of a ringing
        self._speed = speed
        self._rest_time = rest_time
        self._least_deceleration = _LEAST_FRICTION * speed / coast
        self._stops = deque([_Stop(0.0)], maxlen=_NEIGHBOURS)
        self._ringing_stops = 0  # how many more are taken to ring
        self._overcounts = {1: 0, -1: 0}  # bounds, by the sign that the edges were given
        self._at_closure = dict(self._overcounts)
        self._last: tuple[int, float, int] | None = None  # the total, its edge time, and `lost`
        self._moved_at = -math.inf

    @property
    def doubt(self) -> int:
        """A bound on the total's error. The errors of the two directions can only cancel."""
        return max(self._overcounts.values())

    @property
    def has_lost_power(self) -> bool:
        """Whether the joint has slowed down, or stayed slow, as it would not on a welded relay."""
        stop = self._stops[-1]
        return stop.slowest < stop.fastest / 2 or stop.fastest < _SLOW * self._speed

    def rebase(self) -> None:
        """Start the bound again at a homing switch. The stop on that switch stays in it."""
        late = self._stops[-1].late_edges  # the device's `lost` starts again too, without these
        for way, before in self._at_closure.items():
            self._overcounts[way] += late - before
        self._at_closure, self.late_edges = {1: 0, -1: 0}, 0
        self._stops = deque([self._stops[-1]], maxlen=_NEIGHBOURS)

    def update(
        self, time: float, total: int, edge_time: float, lost: int, output: MotorOutput
    ) -> None:
        before, self._last = self._last, (total, edge_time, lost)
        if before is None:
            return
        if self._stops[-1].closed_at < output.closed_at <= time:
            self._begin_stop(output.closed_at)
        stop, is_open = self._stops[-1], not (output.forward or output.reverse)
        opened_at = output.opened_at if is_open and output.closures else math.inf
        if edges := abs(total - before[0]):
            stop.direction, self._moved_at = 1 if total > before[0] else -1, edge_time
            if before[1] > stop.closed_at:
                self._time_edges(stop, edges, before[1], edge_time, opened_at)
            elif edge_time > opened_at:
                stop.suspects += edges - 1  # nothing tells their speed
        if lost > before[2]:
            self._note_late_edges(stop, lost - before[2], time, max(edge_time, opened_at))
        if self._ringing_stops:
            self._add_suspects()

    def _begin_stop(self, closed_at: float) -> None:
        self._ringing_stops = max(self._ringing_stops - 1, 0)
        self._at_closure = dict(self._overcounts)
        self._stops.append(_Stop(closed_at, suspects=int(closed_at - self._moved_at < _SETTLED)))

    def _time_edges(
        self, stop: _Stop, edges: int, began: float, ended: float, opened_at: float
    ) -> None:
        """Compare the mean speed of a sample's edges with what a rigid coast allows."""
        span = max(ended - began, _JITTER)
        speed, at_least = edges / span, edges / (span + _JITTER)
        at_most = edges / (span - _JITTER) if span > _JITTER else math.inf
        if ended > opened_at:
            speeds_up = at_least > _UNEVENNESS * stop.slowest
            has_paused = stop.latest > _STEEPEST_SLOWING * at_most
            if at_least > stop.ceiling or speeds_up or has_paused:
                self._ringing_stops = _NEIGHBOURS
            if at_most < stop.fastest:
                stop.slowest = min(stop.slowest, at_most)
            if began > opened_at and at_most < _CRAWL * self._speed:
                stop.ceiling = math.sqrt(max(at_most**2 - 2 * self._least_deceleration, 0))
            stop.is_slow |= speed < _SLOW * self._speed or speeds_up
            stop.suspects += edges if stop.is_slow else 0
        stop.fastest = max(stop.fastest, at_least)
        stop.latest = at_least if span < _SHORT_SPAN else 0.0

    def _note_late_edges(self, stop: _Stop, edges: int, time: float, quiet_since: float) -> None:
        """Recognise the end of a ringing, which crosses one edge twice in each long period."""
        quiet = time - quiet_since
        if self._rest_time <= quiet < LONGEST_RINGING:
            stop.late_edges += edges
            self._moved_at = time
            if stop.late_edges <= 2 * quiet / self._rest_time and self._ringing_stops:
                self.late_edges += edges

    def _add_suspects(self) -> None:
        for stop in self._stops:
            if stop.direction:
                self._overcounts[stop.direction] += 2 * stop.suspects
                stop.suspects = 0
