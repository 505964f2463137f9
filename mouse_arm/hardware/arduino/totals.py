"""Unwraps the board's 16-bit counters."""

from collections.abc import Sequence

from mouse_arm.hardware.arduino.clock import BoardClock
from mouse_arm.hardware.arduino.payloads import (
    NOT_CONNECTED,
    TICK,
    TOTAL_WRAP,
    nearest,
    report_fields,
)
from mouse_arm.hardware.pinout import Input, MouseAxis, Potentiometer
from mouse_arm.messages.counts import UNKNOWN_QUALITY


class Total:
    """The unwrapped total of one input."""

    def __init__(self, source: Input, top_rate: float, origin: int) -> None:
        self.source = source
        self.width = len(report_fields(source))
        self.total = 0
        self.edge_time = 0.0
        self.lost = 0
        self.quality = UNKNOWN_QUALITY
        self.connected = True
        self._top_rate = top_rate
        self._edge_reading = origin % TOTAL_WRAP
        self._lost_reading = 0

    def read(self, fields: Sequence[int], clock: BoardClock, gap: float) -> None:
        """Adds a report's fields. `gap` is the time since the last report that arrived."""
        if isinstance(self.source, Potentiometer):
            self.total, self.edge_time = fields[0], clock.ticks * TICK
            return
        change = nearest(fields[0], self.total, TOTAL_WRAP) - self.total
        self.total += change
        # The true change differs from that by whole wraps, as many as its top rate allows.
        self.lost += int((self._top_rate * gap + abs(change)) / TOTAL_WRAP) * TOTAL_WRAP
        if isinstance(self.source, MouseAxis):
            self.connected = fields[1] != NOT_CONNECTED
            self.quality = fields[1] if self.connected else 0
            if change:
                self.edge_time = clock.ticks * TICK
            return
        _, edge_reading, lost_reading = fields
        if change or edge_reading != self._edge_reading:
            self.edge_time = clock.past(edge_reading, TOTAL_WRAP)
        self.lost += (lost_reading - self._lost_reading) % TOTAL_WRAP
        self._edge_reading, self._lost_reading = edge_reading, lost_reading
