"""The pins of an UNO or a Nano, in the Arduino's own numbers: D2 is 2 and A0 is 14."""

import re

from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pin_header import PinHeader, Use
from mouse_arm.parsing.yaml_entry import Entry

A0 = 14
SPI_PINS = (11, 12, 13)
ADNS6010_RESET = 2  # this chip has no reset at power-up, nor one by register
# The Motor Shield v1 sets directions through a shift register, whose bit n is pin SHIELD + n.
SHIELD = 32
SHIELD_PINS = (4, 7, 8, 12)  # clock, enable, data, latch
SHIELD_MOTORS = {1: (2, 3, 11), 2: (1, 4, 3), 3: (5, 7, 6), 4: (0, 6, 5)}  # two bits, PWM pin

# D0 and D1 are the serial line. The bootloader flashes D13, which would start a motor.
_OUTPUTS = (*range(2, 13), *range(A0, A0 + 6))
PINS_BY_USE = {
    Use.INPUT: range(2, A0 + 6),
    Use.OUTPUT: _OUTPUTS,
    Use.PWM: (3, 5, 6, 9, 10, 11),
    Use.ANALOG: range(A0, A0 + 8),  # only a Nano has A6 and A7
    Use.SPI: _OUTPUTS,  # for the sensors' chip selects
    Use.SHIELD: (),
}

_MOST_SPI_SENSORS = 4
_SPI_SLAVE_SELECT = 10  # a low level on it, as an input, would take the bus from the board


class ArduinoHeader(PinHeader):
    """Also takes a pin by its number, and holds the rules of the SPI bus."""

    def __init__(self, device: DeviceEntry) -> None:
        super().__init__(device)
        self._spi_sensors = 0
        self._input_on_slave_select: Entry | None = None

    def take(self, entry: Entry, use: Use) -> int:
        pin = super().take(entry, Use.OUTPUT if use is Use.SPI else use)
        if use is Use.INPUT and pin == _SPI_SLAVE_SELECT:
            self._input_on_slave_select = entry
        self._spi_sensors += use is Use.SPI
        if self._spi_sensors > _MOST_SPI_SENSORS:
            raise entry.error(
                f"a board reads {_MOST_SPI_SENSORS} SPI sensors at most. Add a board."
            )
        return pin

    def finish(self) -> DeviceEntry:
        if self._spi_sensors and (entry := self._input_on_slave_select):
            raise entry.error("D10 cannot be an input on a board with SPI sensors. Move this.")
        return self.device

    def _usual_name(self, text: str) -> str:
        return self.device.pin_name(int(text)) if re.fullmatch("[0-9]{1,2}", text) else text.upper()
