"""Synchronises a board's clock with the host's."""

import math

from mouse_arm.hardware.arduino.payloads import CLOCK_WRAP, TICK, nearest

_DRIFT = 0.01  # the most; an UNO's ceramic resonator is within 0.5 %


class BoardClock:
    """Unwraps the board's clock readings, and estimates their offset from the host's clock."""

    def __init__(self, origin: int, now: float) -> None:
        """The board read `origin` when the epoch began, at about `now` on the host's clock."""
        self.ticks = 0  # from the origin to the latest reading
        self.started = math.inf
        self._origin = origin
        self._read_at = now

    def read(self, reading: int, sent_by: float) -> None:
        """Adds a reading that was made no later than `sent_by`, on the host's clock."""
        expected = self.ticks + int((sent_by - self._read_at) / TICK)
        ticks = nearest(reading - self._origin, expected, CLOCK_WRAP)
        # Latency is never negative, so the smallest offset is the best, allowing for drift.
        drifted = self.started + _DRIFT * (ticks - self.ticks) * TICK
        self.started = min(drifted, sent_by - ticks * TICK)
        self.ticks, self._read_at = ticks, sent_by

    def past(self, reading: int, wrap: int = CLOCK_WRAP) -> float:
        """The last time at which the board's clock had this reading, in seconds from the origin."""
        return (self.ticks - (self._origin + self.ticks - reading) % wrap) * TICK

    def reading_at(self, time: float) -> int:
        return (self._origin + round(time / TICK)) % CLOCK_WRAP
