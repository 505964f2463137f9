"""Allocates a device's pins while a rig is read, and refuses a pin that is used twice."""

from collections.abc import Sequence
from enum import Enum
from typing import TYPE_CHECKING

from mouse_arm.errors import suggest
from mouse_arm.parsing.values import Scalar
from mouse_arm.parsing.yaml_entry import Entry

if TYPE_CHECKING:
    from mouse_arm.hardware.entry import DeviceEntry


class Use(Enum):
    """What a sensor, a motor or a switch needs of a device."""

    INPUT = "input"
    OUTPUT = "output"
    PWM = "PWM output"
    ANALOG = "analog input"
    SPI = "SPI bus"
    SHIELD = "motor shield"
    MOTION = "motion report"  # the device is itself the sensor


# The name of a pin. Reading gives it unparsed, for its device's `PinHeader.take`.
PIN = Scalar(lambda entry: entry, {"type": ["integer", "string"]})


class PinHeader:
    """Hands out a device's pins, each once. A device with rules of its own has a subclass."""

    def __init__(self, device: "DeviceEntry") -> None:
        self.device = device
        self.users: dict[str, str] = {}  # by the pin's name

    def take(self, entry: Entry, use: Use) -> int:
        """Allocates the pin that `entry` names, and returns its number."""
        device = self.device
        pins = {device.pin_name(pin): pin for pin in device.USES[use]}
        if (name := self._usual_name(entry.text())) not in pins:
            raise entry.error(f"pin {name} is no {use.value} of {device.NOUN}. {suggest('', pins)}")
        self._claim(entry, name)
        return pins[name]

    def reserve(self, entry: Entry, pins: Sequence[int], user: str) -> None:
        """Allocates fixed pins to a `user`, such as a bus, unless that user has them already."""
        for name in map(self.device.pin_name, pins):
            if self.users.setdefault(name, user) != user:
                raise entry.error(
                    f"{user} needs pin {name}, which is taken by {self.users[name]}. Move that."
                )

    def finish(self) -> "DeviceEntry":
        """Checks the device once all its pins are allocated, and returns it."""
        return self.device

    def _usual_name(self, text: str) -> str:
        return text.upper()

    def _claim(self, entry: Entry, pin: str) -> None:
        if pin in self.users:
            raise entry.error(f"pin {pin} is taken by {self.users[pin]}. Choose another.")
        self.users[pin] = entry.owner
