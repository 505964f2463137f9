"""Opens the real devices of a rig."""

from collections.abc import Collection
from contextlib import ExitStack
from typing import Protocol

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino.serial_line import check_board, open_board
from mouse_arm.hardware.combination import Combination
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.parallel_port.driver import open_port, try_port
from mouse_arm.hardware.pinout import Arduino, ParallelPort, Pinout, UsbMouse
from mouse_arm.hardware.usb_mouse.driver import EvdevMouse


class WiredRig(Protocol):
    """The part of a `Drivetrain` that opening needs."""

    @property
    def channels(self) -> Collection[str]:
        """The names of all inputs, in the order of `counts`."""

    def pinouts(self) -> list[Pinout]: ...


def check_devices(drivetrain: WiredRig) -> None:
    """Raise at once for a device that is missing, forbidden or busy. Nothing moves."""
    for pinout in drivetrain.pinouts():
        if isinstance(pinout.device, ParallelPort):
            try_port(pinout, pinout.device)
        elif isinstance(pinout.device, UsbMouse):
            EvdevMouse(pinout, pinout.device).close()
        elif isinstance(pinout.device, Arduino):
            check_board(pinout)


def open_devices(drivetrain: WiredRig) -> Device:
    """All of them as one, or none: raises `MouseArmError` with the device's path and the fix."""
    with ExitStack() as stack:
        devices = []
        for pinout in drivetrain.pinouts():
            devices.append(open_device(pinout))
            stack.callback(devices[-1].close)
        stack.pop_all()
    return devices[0] if len(devices) == 1 else Combination(devices, list(drivetrain.channels))


def open_device(pinout: Pinout) -> Device:
    match pinout.device:
        case Arduino():
            return open_board(pinout)
        case ParallelPort():
            return open_port(pinout, pinout.device)
        case UsbMouse():
            return EvdevMouse(pinout, pinout.device)
        case _:
            raise MouseArmError(f'There is no driver for the device "{pinout.device.name}".')
