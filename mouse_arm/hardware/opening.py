"""Opens the real devices of a rig."""

from collections.abc import Collection
from contextlib import ExitStack, closing
from typing import Protocol

from mouse_arm.hardware.combination import Combination
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.pinout import Pinout


class WiredRig(Protocol):
    """The part of a `Drivetrain` that opening needs."""

    @property
    def channels(self) -> Collection[str]:
        """The names of all inputs, in the order of `counts`."""

    def pinouts(self) -> list[Pinout]: ...


def check_devices(drivetrain: WiredRig) -> None:
    """Raise at once for a device that is missing, forbidden or busy. Nothing moves."""
    for pinout in drivetrain.pinouts():
        pinout.device.check(pinout)


def open_devices(drivetrain: WiredRig) -> Device:
    """Opens all devices as one, or none. Raises `MouseArmError` with the path and the fix."""
    with ExitStack() as stack:
        devices = [stack.enter_context(closing(open_device(it))) for it in drivetrain.pinouts()]
        stack.pop_all()
    return devices[0] if len(devices) == 1 else Combination(devices, list(drivetrain.channels))


def open_device(pinout: Pinout) -> Device:
    return pinout.device.open(pinout)
