"""A PC parallel port's three registers, as DB-25 pins."""

from typing import Protocol

# Register bit by pin, and the bits that the port's hardware inverts.
_STATUS_BITS = {15: 3, 13: 4, 12: 5, 10: 6, 11: 7}
_STATUS_INVERTED = 0x80
_CONTROL_BITS = {1: 0, 14: 1, 16: 2, 17: 3}
_CONTROL_INVERTED = 0x0B
_FIRST_DATA_PIN = 2

_LEVELS_BY_STATUS = [
    sum(((status ^ _STATUS_INVERTED) >> bit & 1) << pin for pin, bit in _STATUS_BITS.items())
    for status in range(256)
]


class Registers(Protocol):
    def read_status(self) -> int: ...

    def write_data(self, value: int) -> None: ...

    def write_control(self, value: int) -> None: ...


class PortPins:
    """The port as `Pins`. One read of the status register gives all five inputs."""

    def __init__(self, registers: Registers) -> None:
        self._registers = registers

    def read(self) -> int:
        return _LEVELS_BY_STATUS[self._registers.read_status()]

    def write(self, levels: int) -> None:
        control = sum((levels >> pin & 1) << bit for pin, bit in _CONTROL_BITS.items())
        self._registers.write_data(levels >> _FIRST_DATA_PIN & 0xFF)
        self._registers.write_control(control ^ _CONTROL_INVERTED)
