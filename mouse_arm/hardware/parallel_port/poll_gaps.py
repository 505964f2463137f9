"""Bounds the edges that pass unseen between two polls.

A pair of edges on an XOR line cancels, and so do four on A and B, where three look like a step
back. From the length of a gap and a ceiling on the speed come the most edges that it can hide.
"""

import math
from collections import deque

from mouse_arm.hardware.loop.motor_channel import MotorChannel
from mouse_arm.sensing.quadrature import QuadratureCounter, StepCounter

SHORTEST_STATE = 133e-6  # s, of an ADNS-2051's lines
FRAME = 1 / 1500  # s: the sensor gathers motion for this long, and then steps through it
SPEED_MARGIN = 1.25  # over a motor's nominal speed
ACCELERATION = 400_000  # counts/s², of a sensor that no motor drives: 2 g at 0.05 mm a count

_SHORTEST_FRAME = 0.95 * FRAME
_WINDOW = 0.004  # s of edges behind such a sensor's speed
_STILL = 0.05  # s without an edge, after which it is at rest
_EDGES_KEPT = 32


def longest_safe_gap(count_rate: float, xor: bool) -> float:
    """The longest gap that can hide nothing of a motor with this nominal rate."""
    edges, rate = 1 if xor else 2, SPEED_MARGIN * count_rate
    if rate * FRAME <= 1:
        return math.floor(edges / (rate * FRAME)) * _SHORTEST_FRAME
    return max(edges / rate - FRAME, edges * SHORTEST_STATE)


def _most_steps(rate: float, gap: float) -> int:
    """At up to one step a frame, each comes with its frame. More than that queue up behind it."""
    if rate * FRAME <= 1:
        return math.ceil(rate * FRAME * math.ceil(gap / _SHORTEST_FRAME))
    return math.ceil(rate * (gap + FRAME))


class GapWatch:
    """Adds the edges that a gap may have hidden on one input to its counter's error bound."""

    def __init__(
        self, counter: StepCounter, pins: tuple[int, ...], motor: MotorChannel | None, rate: float
    ) -> None:
        """`rate` is the motor's nominal one, in counts a second."""
        self._count_rate = rate
        self._mask = sum(1 << pin for pin in pins)
        self._counter = counter
        self._pins = pins
        self._motor = motor
        self._edges: deque[tuple[float, int]] = deque(maxlen=_EDGES_KEPT)  # time, edges so far
        self._progress = 0
        self._edge_at = -math.inf
        self._hid_edges_at = -math.inf
        self._powered_until = -math.inf
        self._suspected = (-math.inf, 0)  # until when an edge proves that so many were missed

    def inspect(self, start: float, end: float, before: int, levels: int) -> bool:
        """Call before the counter sees `levels`. True if the gap may have hidden edges."""
        seen = ((before ^ levels) & self._mask).bit_count()
        most = self._most_edges(start, end, seen) if end - start > SHORTEST_STATE else 1
        hidden = self._hidden(most, seen, levels) if most > len(self._pins) else 0
        if seen and end <= self._suspected[0]:
            hidden += self._suspected[1]
            self._suspected = (-math.inf, 0)
        if hidden:
            self._counter.doubt += hidden
            self._hid_edges_at = end
        if seen:
            self._progress += seen
            self._edge_at = end
            self._edges.append((end, self._progress))
        return hidden > 0

    def _hidden(self, most: int, seen: int, levels: int) -> int:
        """The growth of the error bound. The lines' change shows if the edges were odd or even."""
        if not isinstance(self._counter, QuadratureCounter):
            return (most - seen) // 2 * 2
        a, b = self._pins
        self._counter.skip_to(levels >> a & 1, levels >> b & 1)
        return most - (most - seen) % (2 if seen == 1 else 4)

    def _most_edges(self, start: float, end: float, seen: int) -> int:
        at_sensor_limit = math.ceil((end - start) / SHORTEST_STATE)
        if (rate := self._driven_rate(start, end)) is not None:
            self._suspected = (-math.inf, 0)
            return min(_most_steps(rate, end - start), at_sensor_limit)
        moving = start - self._edge_at < _STILL
        rate, span = self._free_rate(start) if moving else 0.0, end - start + FRAME
        most = min(math.ceil(rate * span + ACCELERATION * span**2 / 2), at_sensor_limit)
        if moving or seen or most <= len(self._pins):
            return most
        # It was at rest and shows no change: it has not moved, unless it now turns out to.
        self._suspected = (end + _WINDOW, most + self._suspected[1] * (start < self._suspected[0]))
        return 0

    def _driven_rate(self, start: float, end: float) -> float | None:
        """A ceiling on the counts a second, while the motor drives or coasts."""
        motor = self._motor
        if motor is None or not motor.moving_direction(start):
            return None
        # The write that opened the relay may have come at the very end of this gap.
        if motor.closed or start <= motor.output().opened_at:
            self._powered_until = end + 2 * motor.bridge.open_delay
        rate = max(SPEED_MARGIN * self._count_rate, self._measured_rate())
        quiet = start - max(self._edge_at, self._hid_edges_at, self._powered_until) - FRAME
        return min(rate, 1 / quiet) if quiet > 0 else rate  # a coasting joint only slows down

    def _measured_rate(self) -> float:
        """Guards against a motor that is faster than its rig says."""
        if len(self._edges) < _EDGES_KEPT:
            return 0.0
        (first, before), (last, after) = self._edges[0], self._edges[-1]
        return 1.1 * (after - before) / (last - first)

    def _free_rate(self, start: float) -> float:
        """A ceiling on an undriven sensor's rate: its recent mean, plus what it can have gained."""
        if self._hid_edges_at > start - _WINDOW:
            return 1 / SHORTEST_STATE  # those moments were not all seen
        recent = sum(time > start - _WINDOW for time, _ in self._edges)
        return (recent + 1) / _WINDOW + ACCELERATION * _WINDOW / 2
