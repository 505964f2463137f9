"""Tells when a relay-driven joint is at rest, which takes longer if it rings."""

from dataclasses import replace

from mouse_arm.control.servos.reading import Reading
from mouse_arm.sensing.ringing import LONGEST_RINGING

_LONGEST_PERIOD = 0.25  # s, of a ringing: the joint may stay on one count for most of that
_LEAST_SWING = 2  # counts; one back and forth is a sensor that trembles on an edge


class RestWatch:
    """Call `is_at_rest` with every reading after a drive has ended."""

    def __init__(self, rest_time: float) -> None:
        self._rest_time = rest_time
        self.rings = False
        self._stops = 0
        self._direction = 0
        self._farthest = 0  # the total, signed along the last drive
        self._lost = 0
        self._lost_at = 0.0

    def begin_coast(self, direction: int, reading: Reading) -> None:
        self._direction, self._farthest = direction, direction * reading.total
        self._lost = reading.lost
        self._stops += 1

    def is_at_rest(self, reading: Reading) -> bool:
        if self._direction:
            self._watch_coast(reading)
        if self.rings:
            moved_at = max(reading.edge_time, self._lost_at)
            reading = replace(reading, edge_time=moved_at)
            at_rest = reading.is_at_rest(max(self._rest_time, _LONGEST_PERIOD), LONGEST_RINGING)
        elif self._stops == 1 and self._direction:  # nothing is known of the joint yet
            at_rest = reading.is_at_rest(max(self._rest_time, _LONGEST_PERIOD / 2))
        else:
            at_rest = reading.is_at_rest(self._rest_time)
        if at_rest:
            self._direction = 0
        return at_rest

    def _watch_coast(self, reading: Reading) -> None:
        """A joint that rings swings back or, behind an XOR gate, adds to its lost counts."""
        along = self._direction * reading.total
        self._farthest = max(self._farthest, along)
        if reading.lost > self._lost:
            self.rings, self._lost, self._lost_at = True, reading.lost, reading.time
        self.rings |= self._farthest - along >= _LEAST_SWING
