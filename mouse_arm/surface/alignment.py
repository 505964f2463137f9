"""Resamples sensors that report asynchronously, as USB mice do, at common times."""

from dataclasses import replace

import numpy as np

from mouse_arm.surface.placement import Array
from mouse_arm.surface.samples import Samples

SLOWEST_PERIOD = 0.008  # s: a mouse at 125 Hz
LONGEST_WAIT = 0.012  # s: a mouse that has been silent for this long stood still until then


class Aligner:
    """Delays each row until every sensor has reported past it, then interpolates its totals.

    Rows from synchronous sensors pass at once, unchanged.
    """

    def __init__(self) -> None:
        self._held: Samples | None = None
        self._released = 0  # 1 once the first held row is only kept to interpolate from

    def push(self, samples: Samples) -> Samples:
        rows = samples if self._held is None else self._held + samples
        times = rows.times[:, None]
        known_at = np.maximum.accumulate(np.clip(rows.exact_at, times - LONGEST_WAIT, times))
        ready = int(np.searchsorted(rows.times, known_at[-1].min(), side="right"))
        return self._release(rows, known_at, ready)

    def finish(self) -> Samples | None:
        """Flush the delayed rows, at the end of the stream."""
        if self._held is None or len(self._held) == self._released:
            return None
        last = self._held[-1:]
        silence = replace(last, times=last.times + 2 * LONGEST_WAIT)
        return self.push(silence)

    def _release(self, rows: Samples, known_at: Array, ready: int) -> Samples:
        released = rows[self._released : ready]
        if ready > self._released:
            self._held, self._released = rows[ready - 1 :], 1
        else:
            self._held = rows
        if (released.exact_at == released.times[:, None]).all():
            return released
        columns = [
            np.interp(released.times, known_at[:, axis // 2], totals)
            for axis, totals in enumerate(rows.totals.T)
        ]
        return replace(released, totals=np.column_stack(columns))


def infer_report_times(samples: Samples) -> Samples:
    """Infer `exact_at` for logged rows, which repeat a sensor's totals between its reports.

    The first row is taken as exact.
    """
    changes = abs(np.diff(samples.totals, axis=0, prepend=samples.totals[:1]))
    travel = changes[:, 0::2] + changes[:, 1::2]
    moved = travel > 0
    # A sensor that is read for every row does nearly all its travel in unbroken runs of rows.
    in_step = (travel[1:] * moved[:-1]).sum(axis=0) >= 0.9 * travel.sum(axis=0)
    all_were_polled = np.diff(samples.times, prepend=-np.inf) > 0.99 * SLOWEST_PERIOD
    exact = moved | in_step | all_were_polled[:, None]
    exact_at = np.maximum.accumulate(np.where(exact, samples.times[:, None], -np.inf))
    return replace(samples, exact_at=exact_at)
