"""A simulated board with the production driver in front of it."""

from mouse_arm.hardware.arduino.capacity import BITS_IN_A_BYTE
from mouse_arm.hardware.arduino.driver import SerialBoard
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.loop.pins import BoardPins
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.sim.devices.arduino.firmware import SimulatedFirmware
from mouse_arm.sim.devices.arduino.wire import Wire


class SimulatedBoard:
    """A `SimulatedDevice` that is also its driver's `BoardLine`. Its handshake ends by time 0."""

    def __init__(self, pinout: Pinout, pins: BoardPins) -> None:
        assert isinstance(pinout.device, Arduino)
        self.problem = ""
        self.to_board, self.to_host = Wire(), Wire()
        self.firmware = SimulatedFirmware(pinout, pins, self.to_host)
        self._now = 0.0
        self.driver = SerialBoard(pinout, self, lambda: self._now)
        self.driver.open(wait=lambda: self.poll(0.0))
        self.to_board.byte_time = self.to_host.byte_time = BITS_IN_A_BYTE / pinout.device.baud

    def poll(self, now: float) -> None:
        self._now = now
        self.firmware.poll(now, self.to_board.take(now))

    def next_due(self) -> float:
        return min(self.firmware.next_due(), self.to_board.next_arrival)

    def reset(self) -> None:
        """Restarts the board, as its reset button does."""
        self.firmware.reset()

    def cut(self, cut: bool = True) -> None:
        """Drops every byte, both ways, while the board runs on; or restores the line."""
        self.to_board.cut = self.to_host.cut = cut

    def read(self) -> bytes:
        return self.to_host.take(self._now)

    def write(self, data: bytes) -> None:
        self.to_board.send(data, self._now)

    def close(self) -> None:
        """Delivers the bytes in transit at once, since nobody polls a closed device."""
        self.firmware.poll(self._now, self.to_board.take(self.to_board.free_at))
