"""The table of device types. A new device's folder is added here, and nowhere else."""

from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.capture.entry import CaptureFile
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.parallel_port.entry import ParallelPort
from mouse_arm.hardware.usb_mouse.entry import UsbMouse

DEVICE_TYPES: tuple[type[DeviceEntry], ...] = (
    ParallelPort,
    Arduino,
    UsbMouse,
    CaptureFile,
)
