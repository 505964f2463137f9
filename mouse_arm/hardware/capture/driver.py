"""Plays a logic-analyser capture into the tight loop, in place of a device."""

import math
from collections.abc import Sequence

from mouse_arm.hardware.capture.sigrok import open_capture
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.messages.counts import Counts


class CapturePlayer:
    """After the capture's end, the lines keep their last levels."""

    def __init__(self, pinout: Pinout, channels: Sequence[str]) -> None:
        self._transitions = open_capture(pinout.device.path).transitions(channels)
        _, self._levels = next(self._transitions)
        self._next = next(self._transitions, (math.inf, 0))
        self._loop = TightLoop(pinout, pins=self)

    def read(self) -> int:
        return self._levels

    def write(self, levels: int) -> None:
        """A capture has no outputs."""

    def advance(self, time: float) -> None:
        while self._next[0] <= time:
            edge_time, self._levels = self._next
            self._loop.poll(edge_time)
            self._next = next(self._transitions, (math.inf, 0))
        self._loop.poll(time)

    def counts(self) -> Counts:
        return self._loop.counts()
