"""A USB mouse in a rig file: its opening and its checks. It has no pins and no keys of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pin_header import Use
from mouse_arm.hardware.pinout import Pinout


@dataclass(frozen=True)
class UsbMouse(DeviceEntry):
    """Its path is under /dev/input/by-path, which names the socket and not the mouse."""

    TYPE = "usb_mouse"
    NOUN = "a USB mouse"
    USES: ClassVar[Mapping[Use, Sequence[int]]] = {Use.MOTION: ()}
    ADVICE = "Seen from above, x is to its right and y is toward its nose."

    def open(self, pinout: Pinout) -> Device:
        from mouse_arm.hardware.usb_mouse.driver import EvdevMouse

        return EvdevMouse(pinout)

    def describe(self) -> str:
        return f"{self.path} is a mouse, and is free."
