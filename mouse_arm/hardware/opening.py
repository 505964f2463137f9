"""Opens the real devices of a rig."""

from contextlib import ExitStack

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino.serial_line import check_board, open_board
from mouse_arm.hardware.combination import Combination
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.parallel_port.driver import open_port, try_port
from mouse_arm.hardware.usb_mouse.driver import EvdevMouse
from mouse_arm.rig.drivetrain import Wiring
from mouse_arm.rig.pinout import Arduino, Harness, ParallelPort, UsbMouse


def check_devices(wiring: Wiring) -> None:
    """Raise at once for a device that is missing, forbidden or busy. Nothing moves."""
    for harness in wiring.harnesses():
        if isinstance(harness.device, ParallelPort):
            try_port(harness, harness.device)
        elif isinstance(harness.device, UsbMouse):
            EvdevMouse(harness, harness.device).close()
        elif isinstance(harness.device, Arduino):
            check_board(harness)


def open_devices(wiring: Wiring) -> Device:
    """All of them as one, or none: raises `MouseArmError` with the device's path and the fix."""
    with ExitStack() as stack:
        devices = []
        for harness in wiring.harnesses():
            devices.append(open_device(harness))
            stack.callback(devices[-1].close)
        stack.pop_all()
    return devices[0] if len(devices) == 1 else Combination(devices, list(wiring.channels))


def open_device(harness: Harness) -> Device:
    match harness.device:
        case Arduino():
            return open_board(harness)
        case ParallelPort():
            return open_port(harness, harness.device)
        case UsbMouse():
            return EvdevMouse(harness, harness.device)
        case _:
            raise MouseArmError(f'There is no driver for the device "{harness.device.name}".')
