"""What every device reports."""

import secrets
from dataclasses import dataclass


@dataclass(frozen=True)
class Counts:
    """The running totals of every sensor axis, at one moment on the device's clock."""

    epoch: int  # changes when the device restarts; totals and clock then start again
    time: float  # s
    names: tuple[str, ...]
    totals: tuple[int, ...]
    edge_times: tuple[float, ...]  # s: when each total was last known to be exact
    lost: tuple[int, ...]  # steps that were seen but could not be counted
    quality: tuple[int, ...] = ()  # of the surface, 0 when blind or lifted; empty if unknown


def new_epoch() -> int:
    """An epoch for a device that has just started. Never 0, which a blank message holds."""
    return 1 + secrets.randbelow(2**32 - 1)
