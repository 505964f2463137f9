"""What every device reports."""

import secrets
from dataclasses import dataclass

UNKNOWN_QUALITY = 255  # of an input that has none, beside others that do


@dataclass(frozen=True)
class Counts:
    """The running totals of every sensor axis, at one moment on the device's clock."""

    epoch: int  # changes when the device restarts; totals and clock then start again
    time: float  # s
    names: tuple[str, ...]
    totals: tuple[int, ...]
    edge_times: tuple[float, ...]  # s: when each total was last known to be exact
    lost: tuple[int, ...]  # running bounds on how far each total may be off
    quality: tuple[int, ...] = ()  # of the surface, 0 when blind or lifted; empty if unknown
    pressed: tuple[str, ...] = ()  # the names of the pressed switches
    # The home offsets of an arm's joints. Devices leave these empty.
    zeros: tuple[float, ...] = ()  # the total at each joint's origin
    referenced: tuple[bool, ...] = ()  # whether that is known


def new_epoch() -> int:
    """An epoch for a device that has just started. Never 0, which a blank message holds."""
    return 1 + secrets.randbelow(2**32 - 1)
