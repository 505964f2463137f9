"""Runs a simulated or recorded device against the real clock."""

import time
from typing import Protocol

from mouse_arm.messages.counts import Counts


class VirtualDevice(Protocol):
    """A device in virtual time, whose clock, in seconds from 0, moves only with `advance`."""

    def advance(self, time: float) -> None: ...

    def counts(self) -> Counts: ...


class Clocked:
    """A `VirtualDevice` as a `Device`. It catches up edge by edge, so a stall loses none."""

    problem = ""

    def __init__(self, device: VirtualDevice) -> None:
        self.started = time.monotonic()
        self.notes: dict[str, str] = {}
        self._device = device

    def catch_up(self) -> None:
        self._device.advance(time.monotonic() - self.started)

    def counts(self) -> Counts:
        self.catch_up()
        return self._device.counts()

    def close(self) -> None:
        """A virtual device has nothing to release."""
