"""Reads a count log: CSV with the time, then each sensor's running totals."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mouse_arm.errors import InputError
from mouse_arm.recording.csv.columns import LogColumns
from mouse_arm.recording.csv.rows import CUT_SHORT, Table, read_tables
from mouse_arm.surface.alignment import LONGEST_WAIT, infer_report_times
from mouse_arm.surface.placement import Array, Mask, SensorPlacement
from mouse_arm.surface.samples import Samples
from mouse_arm.units import LENGTH

FASTEST_SENSOR = 20.0  # m/s, for a rig that gives no max_speed
LATEST_TIME = 1e11  # s: far past any Unix time in seconds, and below one in milliseconds

_SHORT_TRAVEL = 0.01  # m: a row's travel at 1 m/s and 100 Hz
_OVERLAP = 64  # rows of one block that help to make sense of the next


class CountLog:
    """Iterates over a count log's samples, in blocks. Bad content raises `InputError`.

    `deltas` says whether rows hold increments or totals. With None, a log that looks like
    increments is rejected.
    """

    def __init__(
        self,
        path: Path,
        placement: SensorPlacement,
        deltas: bool | None = None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        self.warnings: list[str] = []
        self._path = path
        self._placement = placement
        self._deltas = deltas
        self._progress = progress
        self._top_speeds = np.repeat(np.minimum(3 * placement.max_speeds, FASTEST_SENSOR), 2)

    def __iter__(self) -> Iterator[Samples]:
        detector = _IncrementDetector(self._placement.count_sizes, self._top_speeds)
        recent: Samples | None = None
        rows, whole_seconds = 0, True
        for table in read_tables(self._path, self._placement, self.warnings.append, self._progress):
            samples = self._continue(recent, table)
            detector.add(samples)
            fresh = infer_report_times(samples)[len(recent or ()) :]
            recent = samples[-_OVERLAP:]
            rows += len(fresh)
            whole_seconds &= not (fresh.times % 1).any()
            if fresh:
                yield fresh
        if rows < 2:
            raise InputError(f"{self._path}: needs at least two rows, at different times.")
        if self._deltas is None and detector.is_conclusive():
            raise InputError(
                f"{self._path}: the counts look like changes from row to row, not running totals. "
                "Add --deltas if they are changes, or --totals if they are totals."
            )
        if self._deltas is None and (ambiguity := detector.ambiguity()):
            self.warnings.append(
                f"{self._path}: {ambiguity}. Add --deltas if they are changes from row to row."
            )
        if whole_seconds and rows >= 20:
            self.warnings.append(
                f"{self._path}: the times are read as whole seconds. "
                'If they are milliseconds, name their column "time_ms".'
            )

    def _continue(self, recent: Samples | None, table: Table) -> Samples:
        """Join a table to the recent rows, check the steps, and keep one row for each time."""
        samples = self._convert(table)
        if self._deltas:
            recent = recent or _row_before(samples)
            samples = replace(samples, totals=recent.totals[-1] + np.cumsum(samples.totals, axis=0))
        known = len(recent or ())
        samples = recent + samples if recent else samples
        if table.open_ended and self._last_value_is_cut(samples, table.header):
            self.warnings.append(f"{self._path}:{table.lines[-1]}: {CUT_SHORT}")
            samples = samples[:-1]
        self._check_steps(samples, table, known)

        # Of rows with the same time, the last holds all their counts.
        last = np.diff(samples.times, append=np.inf) > 0
        if known:
            last &= samples.times > samples.times[known - 1]
        last[:known] = True
        return samples[last]

    def _last_value_is_cut(self, samples: Samples, header: LogColumns) -> bool:
        ends_with_time = header.columns[0] == len(header.titles) - 1
        if ends_with_time and (np.diff(samples.times[-2:]) < 0).any():
            return True
        return not self._deltas and _last_total_is_cut(samples.totals)

    def _convert(self, table: Table) -> Samples:
        axes = len(self._placement.axis_names)
        counts, qualities = table.values[:, 1 : 1 + axes], table.values[:, 1 + axes :]
        if fraction := _first((counts != np.rint(counts)) | (abs(counts) > 2**53)):
            row, axis = fraction
            raise InputError(
                f"{self._path}:{table.lines[row]}: {self._placement.axis_names[axis]}: "
                f"{counts[row, axis]} is not a count. Write whole numbers, with no grouping."
            )
        times = table.values[:, :1] * table.header.time_unit
        if late := _first(abs(times) > LATEST_TIME):
            raise InputError(
                f"{self._path}:{table.lines[late[0]]}: the time is read as {times[late]:.3g} s, "
                'thousands of years. Name its column "time_ms", "time_us" or "time_ns".'
            )
        samples = Samples.in_step(times[:, 0], counts)
        lifted = np.zeros_like(samples.lifted)
        lifted[:, table.header.with_quality] = qualities == 0
        return replace(samples, lifted=lifted)

    def _check_steps(self, samples: Samples, table: Table, known: int) -> None:
        def place(step: int) -> str:
            return f"{self._path}:{table.lines[step + 1 - known]}"

        intervals = np.diff(samples.times)
        if (intervals < 0).any():
            step = int(np.argmax(intervals < 0))
            raise InputError(
                f"{place(step)}: time runs backwards, by {-intervals[step]:.6g} s. "
                "Sort the rows by time or, if the device restarted, split the log here."
            )
        if np.count_nonzero(intervals) < len(intervals) / 2 and intervals.any():
            tick = intervals[intervals > 0].min()
            if tick > 0.05:
                raise InputError(
                    f"{place(int(np.argmin(intervals)))}: most rows repeat the time, which moves "
                    f"in steps of {tick:.6g} s. Save it with more digits."
                )
        steps = np.diff(samples.totals, axis=0)
        reach = self._top_speeds * np.maximum(intervals, LONGEST_WAIT)[:, None]
        if jump := _first(abs(steps) * self._placement.count_sizes > reach):
            fix = (
                "If these are running totals, leave out --deltas."
                if self._deltas
                else "If its counter wrapped, unwrap it; if it restarted, split the log here."
            )
            raise InputError(
                f"{place(jump[0])}: {self._placement.axis_names[jump[1]]} changes by "
                f"{steps[jump]:.0f} counts in one row, faster than the sensor can count. {fix}"
            )


class _IncrementDetector:
    """Detects increments that are read as totals: they stay small and jitter; totals drift."""

    def __init__(self, count_sizes: Array, top_speeds: Array) -> None:
        self._count_sizes = count_sizes
        self._top_speeds = top_speeds
        self._rows = 0
        self._largest = 0.0  # counts
        self._farthest = 0.0  # m
        self._possible = True
        self._squares = 0.0
        self._products = 0.0

    def add(self, samples: Samples) -> None:
        if not self._possible or len(samples) < 2:
            return
        interval = max(float(np.median(np.diff(samples.times))), LONGEST_WAIT)
        largest = abs(samples.totals).max(axis=0)
        distances = largest * self._count_sizes
        self._possible = interval < 0.15 and (distances / self._top_speeds).max() < interval
        self._rows += len(samples)
        self._largest = max(self._largest, largest.max())
        self._farthest = max(self._farthest, distances.max())
        for changes in np.diff(samples.totals, axis=0).T:
            moves = changes[changes != 0]
            self._squares += moves @ moves
            self._products += moves[1:] @ moves[:-1]

    def is_conclusive(self) -> bool:
        return self._can_judge() and self._products < 0.4 * self._squares

    def ambiguity(self) -> str | None:
        """A warning if the log may be either totals near rest or increments of a smooth motion."""
        if self._possible and self._largest > 0 and not self._squares:
            return "every row has the same counts, so nothing moves"
        if self._can_judge() and self._farthest < _SHORT_TRAVEL:
            return f"read as running totals, the counts stay within {LENGTH.show(self._farthest)}"
        return None

    def _can_judge(self) -> bool:
        return self._possible and self._rows >= 20 and self._largest > 2


def _row_before(samples: Samples) -> Samples:
    """A row of zero totals, one interval before the first increments."""
    later = samples.times[samples.times > samples.times[0]]
    interval = later[0] - samples.times[0] if len(later) else LONGEST_WAIT
    return Samples.in_step(samples.times[:1] - interval, np.zeros_like(samples.totals[:1]))


def _last_total_is_cut(totals: Array) -> bool:
    """Whether the last total is truncated: it falls to a fifth, in a step unlike any before."""
    if len(totals) < 3:
        return False
    steps = abs(np.diff(totals[-_OVERLAP:], axis=0))
    shrunk = abs(totals[-1]) < abs(totals[-2]) / 5
    return bool(shrunk.any() and (steps[-1] > 3 * steps[:-1].max() + 3).sum() == 1)


def _first(found: Mask) -> tuple[int, int] | None:
    """The row and column of a mask's first true element, if any."""
    return divmod(int(found.argmax()), found.shape[1]) if found.any() else None
