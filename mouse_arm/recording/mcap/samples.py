"""Reads a recording as surface samples, in place of a count log."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from mouse_arm.errors import InputError
from mouse_arm.messages.counts import Counts
from mouse_arm.recording.csv.reader import CountLog
from mouse_arm.recording.mcap.open import is_recording, open_recording
from mouse_arm.rig.load import Rig
from mouse_arm.surface.samples import Samples

_BLOCK = 4096  # rows


class RecordedSamples:
    """Iterates over a recording's samples of a ball or a plane, in blocks."""

    def __init__(self, path: Path, rig: Rig, progress: Callable[[float], None]) -> None:
        self.warnings: list[str] = []
        self._recording = open_recording(path, self.warnings.append)
        self._rig = rig
        self._progress = progress

    def __iter__(self) -> Iterator[Samples]:
        stream = unbroken(self._recording.counts(self._rig, self._progress))
        before = [next(stream)]
        block = before + list(islice(stream, _BLOCK))
        if len(block) < 2:
            raise InputError(f"{self._recording.path}: needs at least two samples.")
        while block:
            yield self._samples(before + block)[1:]
            before, block = block[-1:], list(islice(stream, _BLOCK))

    def _samples(self, block: list[Counts]) -> Samples:
        names = block[0].names
        axes = [names.index(name) for name in self._rig.require_placement().axis_names]

        def by_sensor(rows: Iterable[Iterable[float]]) -> np.ndarray:
            return np.array(list(rows), float)[:, axes].reshape(len(block), -1, 2)

        lost = by_sensor(counts.lost for counts in block)
        quality = by_sensor(counts.quality or [1] * len(names) for counts in block)
        return Samples(
            times=np.array([counts.time for counts in block]),
            totals=by_sensor(counts.totals for counts in block).reshape(len(block), -1),
            exact_at=by_sensor(counts.edge_times for counts in block).max(axis=2),
            lifted=(quality == 0).any(axis=2),
            overrun=(np.diff(lost, axis=0, prepend=lost[:1]) != 0).any(axis=2),
        )


def open_samples(
    path: Path,
    rig: Rig,
    deltas: bool | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> CountLog | RecordedSamples:
    """Open the samples of a recording or of a count log, whichever the file is."""
    if not is_recording(path):
        return CountLog(path, rig.require_placement(), deltas, progress)
    if deltas:
        raise InputError(f"{path}: a recording holds running totals. Leave out --deltas.")
    return RecordedSamples(path, rig, progress)


def unbroken(stream: Iterable[Counts]) -> Iterator[Counts]:
    """Make totals continuous across device restarts, each marked as one lost count."""
    last: Counts | None = None
    totals = lost = None
    for counts in stream:
        if last and counts.epoch != last.epoch:
            totals = np.subtract(last.totals, counts.totals)
            lost = np.subtract(last.lost, counts.lost) + 1
        if totals is not None and lost is not None:
            counts = replace(
                counts,
                totals=tuple((totals + counts.totals).tolist()),
                lost=tuple((lost + counts.lost).tolist()),
            )
        last = counts
        yield counts
