"""An Arduino in a rig file: its keys, its opening and its checks."""

from dataclasses import dataclass

from mouse_arm.hardware.arduino.frames import VERSION
from mouse_arm.hardware.arduino.pins import A0, PINS_BY_USE, ArduinoHeader
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pin_header import PinHeader
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.parsing.keys import Fields, Key
from mouse_arm.parsing.values import Choice, Integer

BAUD_RATES = (115200, 250000, 500000, 1000000)


@dataclass(frozen=True)
class Arduino(DeviceEntry):
    """An UNO or a Nano with our firmware."""

    baud: int = 115200
    rate: int = 250

    TYPE = "arduino"
    NOUN = "an Arduino"
    KEYS = (
        Key("baud", Choice(BAUD_RATES), "The serial speed that its firmware was built for.", baud),
        Key("rate", Integer(50, 1000), "Reports a second.", rate),
    )
    USES = PINS_BY_USE
    ADVICE = "Join its GND to that of the sensors and of the motor drivers."

    @classmethod
    def read(cls, name: str, fields: Fields) -> PinHeader:
        return ArduinoHeader(fields.build(cls, name=name))

    def pin_name(self, pin: int) -> str:
        return f"D{pin}" if pin < A0 else f"A{pin - A0}"

    def open(self, pinout: Pinout) -> Device:
        from mouse_arm.hardware.arduino.serial_line import open_board

        return open_board(pinout)

    def check(self, pinout: Pinout) -> None:
        from mouse_arm.hardware.arduino.serial_line import check_board

        check_board(pinout)

    def describe(self) -> str:
        return (
            f"{self.path} has firmware version {VERSION}. "
            f"Its {self.rate} reports a second are enough for this rig."
        )
