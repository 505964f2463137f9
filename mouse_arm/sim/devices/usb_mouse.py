"""An office USB mouse, and the kernel's queue between it and the production decoder."""

from random import Random

from mouse_arm.hardware.pinout import Pinout
from mouse_arm.hardware.usb_mouse.decoder import (
    EV_REL,
    EV_SYN,
    REL_X,
    REL_Y,
    SYN_DROPPED,
    SYN_REPORT,
    Event,
    MouseDecoder,
)
from mouse_arm.sim.devices.connector import Connector

PERIOD = 0.008  # s between reports
QUEUE_LENGTH = 128  # events that the kernel keeps for a reader


class SimulatedMouse:
    """A `SimulatedDevice`. It reports out of step with any other, and only when it has moved."""

    def __init__(self, pinout: Pinout, connector: Connector) -> None:
        self.driver = MouseDecoder(pinout)
        self.unplugged = False
        self.unread = False  # its reader has stalled
        self._name = pinout.device.name
        self._connector = connector
        self._due = Random(self._name).uniform(0, PERIOD)
        self._queue: list[Event] = []

    def poll(self, now: float) -> None:
        if now >= self._due:
            self._due += PERIOD
            self._report(now)
        self.driver.problem = f'"{self._name}" is unplugged.' if self.unplugged else ""
        if self.unplugged:
            self._queue.clear()
            self.driver.miss(now)
        elif not self.unread:
            self.driver.feed(self._queue, now)
            self._queue.clear()

    def next_due(self) -> float:
        return self._due

    def _report(self, now: float) -> None:
        x, y, _ = self._connector.read_motion(None)
        events = [Event(now, EV_REL, code, by) for code, by in ((REL_X, x), (REL_Y, -y)) if by]
        for event in [*events, Event(now, EV_SYN, SYN_REPORT, 0)] if events else []:
            if len(self._queue) == QUEUE_LENGTH - 1:
                self._queue = [Event(now, EV_SYN, SYN_DROPPED, 0)]
            self._queue.append(event)
