"""Splits aligned samples into windows with enough motion to compare the sensors."""

from dataclasses import dataclass

import numpy as np

from mouse_arm.surface.alignment import LONGEST_WAIT
from mouse_arm.surface.placement import Array, Mask, SensorPlacement
from mouse_arm.surface.samples import Samples

SHORTEST = 0.024  # s: three reports of the slowest mouse
LONGEST = 0.25  # s
LEAST_TRAVEL = 40  # counts, so that one count is a small share


@dataclass(frozen=True)
class Window:
    readings: Array  # m, on each axis
    duration: float  # s
    slack: float  # m of error allowed for interpolation, and for the noise of reversed motion
    lifted: Mask  # by sensor
    overrun: Mask


def window_edges(rows: Samples) -> list[int]:
    """The first row, and the last row of each window that is complete."""
    times = rows.times
    travel = np.cumsum(abs(np.diff(rows.totals, axis=0, prepend=rows.totals[:1])).max(axis=1))
    ends = np.clip(
        np.searchsorted(travel, travel + LEAST_TRAVEL),
        np.searchsorted(times, times + SHORTEST),
        np.searchsorted(times, times + LONGEST),
    )
    # A time can be so large that adding to it changes nothing.
    ends = np.maximum(ends, np.arange(1, len(rows) + 1)).tolist()
    edges = [0]
    while ends[edges[-1]] < len(rows):
        edges.append(ends[edges[-1]])
    return edges


def summarise(placement: SensorPlacement, rows: Samples, edges: list[int]) -> list[Window]:
    """One `Window` between each two `edges`, which are row indices that span all of `rows`."""
    starts = edges[:-1]
    steps = np.diff(rows.totals, axis=0) * placement.count_sizes
    readings = np.add.reduceat(steps, starts)
    reversed_travel = np.linalg.norm(np.add.reduceat(abs(steps), starts) - abs(readings), axis=1)
    columns = zip(
        readings,
        np.diff(rows.times[edges]).tolist(),
        (_timing_slack(rows, steps, starts) + 3 * placement.noise * reversed_travel).tolist(),
        np.logical_or.reduceat(rows.lifted[1:], starts),
        np.logical_or.reduceat(rows.overrun[1:], starts),
        strict=True,
    )
    return [Window(*values) for values in columns]


def _timing_slack(rows: Samples, steps: Array, starts: list[int]) -> Array:
    """Each window's bound on interpolation error, in metres, from its change of speed."""
    waits = np.minimum((rows.times[:, None] - rows.exact_at).max(axis=1), LONGEST_WAIT)
    if not waits.any():
        return np.zeros(len(starts))
    speeds = steps / np.diff(rows.times)[:, None]
    change = np.maximum.reduceat(speeds, starts) - np.minimum.reduceat(speeds, starts)
    return np.asarray(np.linalg.norm(change, axis=1) * np.maximum.reduceat(waits[1:], starts) / 2)
