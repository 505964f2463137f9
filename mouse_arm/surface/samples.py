"""A block of surface sensors' counts, as numpy arrays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mouse_arm.surface.placement import Array, Mask


@dataclass(frozen=True)
class Samples:
    """Rows of running totals, in order of time."""

    times: Array  # (rows,), s
    totals: Array  # (rows, 2 × sensors), counts
    exact_at: Array  # (rows, sensors), s: when each sensor's totals were last known to be exact
    lifted: Mask  # (rows, sensors): it reports that it sees no surface
    overrun: Mask  # (rows, sensors): it reports that it lost counts since the row before

    @staticmethod
    def in_step(times: Array, totals: Array) -> "Samples":
        """Samples from synchronous sensors that report no faults."""
        shape = (len(times), totals.shape[1] // 2)
        no_flags = np.zeros(shape, bool)
        return Samples(times, totals, np.broadcast_to(times[:, None], shape), no_flags, no_flags)

    @staticmethod
    def joined(runs: Iterable["Samples"]) -> "Samples":
        columns = zip(*(vars(run).values() for run in runs), strict=True)
        return Samples(*map(np.concatenate, columns))

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: slice | Mask) -> "Samples":
        return Samples(*(column[rows] for column in vars(self).values()))

    def __add__(self, later: "Samples") -> "Samples":
        return Samples.joined([self, later])
