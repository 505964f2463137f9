"""Which pins each device has, and who has taken them."""

import re
from collections.abc import Sequence
from enum import Enum

from mouse_arm.errors import suggest
from mouse_arm.hardware.pinout import Arduino, CaptureFile, DeviceEntry, ParallelPort
from mouse_arm.parsing.yaml_entry import Entry

PORT_INPUTS = (10, 11, 12, 13, 15)
PORT_OUTPUTS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 16, 17)

# An Arduino's pins have its own numbers: D2 is 2 and A0 is 14. Only a Nano has A6 and A7.
A0 = 14
SPI_PINS = (11, 12, 13)
SPI_SLAVE_SELECT = 10  # a low level on it, as an input, would take the bus from the board
ADNS6010_RESET = 2  # this chip has no reset at power-up, nor one by register
# The Motor Shield v1 sets directions through a shift register, whose bit n is pin SHIELD + n.
SHIELD = 32
SHIELD_PINS = (4, 7, 8, 12)  # clock, enable, data, latch
SHIELD_MOTORS = {1: (2, 3, 11), 2: (1, 4, 3), 3: (5, 7, 6), 4: (0, 6, 5)}  # two bits, PWM pin


class Use(Enum):
    INPUT = "input"
    OUTPUT = "output"
    PWM = "PWM output"
    ANALOG = "analog input"


_PORT = {Use.INPUT: PORT_INPUTS, Use.OUTPUT: PORT_OUTPUTS}
# D0 and D1 are the serial line. The bootloader flashes D13, which would start a motor.
_ARDUINO: dict[Use, Sequence[int]] = {
    Use.INPUT: range(2, A0 + 6),
    Use.OUTPUT: (*range(2, 13), *range(A0, A0 + 6)),
    Use.PWM: (3, 5, 6, 9, 10, 11),
    Use.ANALOG: range(A0, A0 + 8),
}


def pin_name(device: DeviceEntry, pin: int) -> str:
    """A pin as a rig file names it."""
    if isinstance(device, Arduino):
        return f"D{pin}" if pin < A0 else f"A{pin - A0}"
    return device.channels[pin] if isinstance(device, CaptureFile) else str(pin)


class PinHeader:
    """Hands out a device's pins, each once."""

    def __init__(self, device: DeviceEntry) -> None:
        self.device = device
        self.users: dict[str, str] = {}  # by the pin's name
        self.inputs: dict[int, Entry] = {}  # where each digital one is named
        self.spi_mice = 0

    def take(self, entry: Entry, use: Use) -> int:
        """The pin that this value names."""
        if isinstance(self.device, CaptureFile) and use is Use.INPUT:
            self._claim(entry, entry.text(), entry.owner)
            return len(self.users) - 1
        pins = {pin_name(self.device, pin): pin for pin in self._pins(entry, use)}
        name = entry.text().upper()
        if isinstance(self.device, Arduino) and re.fullmatch("[0-9]{1,2}", name):
            name = pin_name(self.device, int(name))
        if name not in pins:
            kind = "an Arduino" if isinstance(self.device, Arduino) else "a parallel port"
            raise entry.error(f"pin {name} is no {use.value} of {kind}. {suggest('', pins)}")
        self._claim(entry, name, entry.owner)
        if use is Use.INPUT:
            self.inputs[pins[name]] = entry
        return pins[name]

    def reserve(self, entry: Entry, pins: Sequence[int], user: str) -> None:
        """Take an Arduino's fixed pins for a `user`, such as a bus, unless that has them."""
        for name in (pin_name(self.device, pin) for pin in pins):
            if self.users.setdefault(name, user) != user:
                raise entry.error(
                    f"{user} needs pin {name}, which is taken by {self.users[name]}. Move that."
                )

    def _pins(self, entry: Entry, use: Use) -> Sequence[int]:
        if isinstance(self.device, Arduino):
            return _ARDUINO[use]
        if isinstance(self.device, ParallelPort) and use in _PORT:
            return _PORT[use]
        raise entry.error(f'"{self.device.name}" has no {use.value}s. Wire this to an Arduino.')

    def _claim(self, entry: Entry, pin: str, user: str) -> None:
        if pin in self.users:
            raise entry.error(f"pin {pin} is taken by {self.users[pin]}. Choose another.")
        self.users[pin] = user
