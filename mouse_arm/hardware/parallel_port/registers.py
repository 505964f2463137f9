"""A PC parallel port's three registers, as DB-25 pins."""

from typing import Protocol

from mouse_arm.hardware.pinout import Pinout

# Register bit by pin, and the bits that the port's hardware inverts.
_STATUS_BITS = {15: 3, 13: 4, 12: 5, 10: 6, 11: 7}
_STATUS_INVERTED = 0x80
_CONTROL_BITS = {1: 0, 14: 1, 16: 2, 17: 3}
_CONTROL_INVERTED = 0x0B
_FIRST_DATA_PIN = 2

# Linux leaves control at 0x0C, and its search for a printer leaves 0x04 on the data lines.
HIGH_AFTER_BOOT = (1, 4, 14, 16)

_LEVELS_BY_STATUS = [
    sum(((status ^ _STATUS_INVERTED) >> bit & 1) << pin for pin, bit in _STATUS_BITS.items())
    for status in range(256)
]


class PortRegisters(Protocol):
    def read_status(self) -> int: ...

    def write_data(self, value: int) -> None: ...

    def write_control(self, value: int) -> None: ...


class PortPins:
    """The port as `Pins`. One read of the status register gives all five inputs."""

    def __init__(self, registers: PortRegisters) -> None:
        self._registers = registers

    def read(self) -> int:
        return _LEVELS_BY_STATUS[self._registers.read_status()]

    def write(self, levels: int) -> None:
        control = sum((levels >> pin & 1) << bit for pin, bit in _CONTROL_BITS.items())
        self._registers.write_data(levels >> _FIRST_DATA_PIN & 0xFF)
        self._registers.write_control(control ^ _CONTROL_INVERTED)


def inactive_levels(pinout: Pinout) -> int:
    """The outputs with every relay open."""
    bridges = (motor.bridge for motor in pinout.motors.values())
    return sum(1 << it.forward | 1 << it.reverse for it in bridges if it.active_low)


def boot_warning(pinout: Pinout, heartbeat: int | None) -> str:
    """A warning, with the fix, about relays that the PC's boot closes, or "" if there are none."""
    closed = ", ".join(
        f'pin {pin} ("{name}")'
        for name, motor in pinout.motors.items()
        for pin in (motor.bridge.forward, motor.bridge.reverse)
        if (pin in HIGH_AFTER_BOOT) != motor.bridge.active_low
    )
    if not closed:
        return ""
    if heartbeat is not None:
        return (
            f"From the PC's boot until we start, only the hardware enable on pin {heartbeat} "
            f"keeps the motor off on {closed}. Check that it works."
        )
    return (
        f"From the PC's boot until we start, the relay is closed on {closed}. Keep active-low "
        "relays to pins 1, 4, 14 and 16, and active-high ones to the other outputs; or fit a "
        'hardware enable, and name its pin as "heartbeat".'
    )
