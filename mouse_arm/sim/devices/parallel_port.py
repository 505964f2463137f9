"""A parallel port, register by register.

The pin map is stated here as the hardware has it, apart from the driver's table, so that a mistake
in either shows as a wrong relay or a wrong count.
"""

from collections.abc import Iterable
from itertools import cycle

from mouse_arm.hardware.loop.pins import Pins
from mouse_arm.hardware.parallel_port.polling import PortLoop
from mouse_arm.hardware.parallel_port.registers import PortPins
from mouse_arm.hardware.pinout import Pinout


class SimulatedPort:
    """Presents the pins of a connector to the driver as `PortRegisters`."""

    def __init__(self, connector: Pins) -> None:
        self._connector = connector
        self._data = 0x00
        self._control = 0x0C  # as Linux leaves it on opening: pins 1, 14 and 16 high
        self._drive_pins()

    def read_status(self) -> int:
        levels = self._connector.read()
        error, select, paper_out = levels >> 15 & 1, levels >> 13 & 1, levels >> 12 & 1
        acknowledge, not_busy = levels >> 10 & 1, ~levels >> 11 & 1
        return not_busy << 7 | acknowledge << 6 | paper_out << 5 | select << 4 | error << 3 | 0b111

    def write_data(self, value: int) -> None:
        self._data = value
        self._drive_pins()

    def write_control(self, value: int) -> None:
        self._control = value
        self._drive_pins()

    def _drive_pins(self) -> None:
        control = self._control
        strobe, line_feed = ~control & 1, ~control >> 1 & 1
        initialise, select_in = control >> 2 & 1, ~control >> 3 & 1
        self._connector.write(
            strobe << 1 | self._data << 2 | line_feed << 14 | initialise << 16 | select_in << 17
        )


class PolledPort:
    """A `SimulatedDevice` that polls as the real port does, with the gaps that it is given.

    A simulated arm's own port sees every edge. This one is for tests of what a busy PC costs.
    """

    def __init__(self, pinout: Pinout, connector: Pins, gaps: Iterable[float]) -> None:
        """`gaps` are the times between polls, repeated for ever."""
        self._now = self._due = 0.0
        self._gaps = cycle(gaps)
        self._loop = PortLoop(pinout, PortPins(SimulatedPort(connector)), lambda: self._now)
        self.driver = self._loop.device

    def poll(self, now: float) -> None:
        if now >= self._due:
            self._now = now
            self._loop.advance(now)
            self._due = now + next(self._gaps)

    def next_due(self) -> float:
        return self._due
