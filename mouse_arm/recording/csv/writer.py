"""Writes a device's counts as a count log."""

from typing import BinaryIO

from mouse_arm.messages.counts import Counts
from mouse_arm.surface.placement import SensorPlacement


class LogWriter:
    """Writes the counts of one epoch as CSV, with time and totals relative to the first."""

    def __init__(self, file: BinaryIO, placement: SensorPlacement, first: Counts) -> None:
        self._file = file
        self._first = self._last = first
        self._axes = [first.names.index(name) for name in placement.axis_names]
        qualities = [f"{name}_quality" for name in placement.names] if first.quality else []
        self._write(["time", *placement.axis_names, *qualities])
        self._write_row(first)

    @property
    def lossy_axes(self) -> list[str]:
        """The axes that reported lost counts, for which a count log has no column."""
        first, last = self._first, self._last
        return [first.names[axis] for axis in self._axes if last.lost[axis] != first.lost[axis]]

    def add(self, counts: Counts) -> None:
        if counts.time > self._last.time:
            self._last = counts
            self._write_row(counts)

    def _write_row(self, counts: Counts) -> None:
        values = [counts.totals[axis] - self._first.totals[axis] for axis in self._axes]
        if self._first.quality:
            qualities = [counts.quality[axis] for axis in self._axes]
            values += map(min, qualities[0::2], qualities[1::2])
        self._write([f"{counts.time - self._first.time:.6f}", *map(str, values)])

    def _write(self, cells: list[str]) -> None:
        self._file.write(f"{','.join(cells)}\n".encode())
