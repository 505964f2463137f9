"""Why a device file cannot be opened, in words that give the fix."""

import errno
import grp
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.pinout import ParallelPort, UsbMouse

BY_PATH = Path("/dev/input/by-path")
UDEV_RULES = (Path("/etc/udev/rules.d"), Path("/lib/udev/rules.d"))  # the first overrides
FORBIDDEN = (errno.EACCES, errno.EPERM)

_NO_PORT = (
    "is no parallel port. A USB printer cable cannot work: use a port on the mainboard or on "
    "a PCIe card, such as /dev/parport0, or an Arduino."
)
_PORT_FAULTS = {
    errno.ENOENT: "does not exist. Load its drivers (sudo modprobe -a parport_pc ppdev), and "
    "check that the port is enabled in the BIOS.",
    errno.ENXIO: "is in use. End the other program that has it, or unload the printer driver "
    "(sudo rmmod lp).",
    errno.ENOTTY: _NO_PORT,
    errno.EINVAL: _NO_PORT,
    errno.EISDIR: _NO_PORT,
}
_NO_MOUSE = f"is no mouse. Name a file under {BY_PATH} that ends in -event-mouse."
_UNPLUGGED = "is not there. Plug the mouse into that socket, or find it with mouse-arm identify."
_MOUSE_FAULTS = {
    errno.ENOENT: _UNPLUGGED,
    errno.ENODEV: _UNPLUGGED,
    errno.EBUSY: "is in use. End the other program that has grabbed it, and check that the rig "
    "names it only once.",
    errno.ENOTTY: _NO_MOUSE,
    errno.EINVAL: _NO_MOUSE,
    errno.EISDIR: _NO_MOUSE,
}


def refusal(device: ParallelPort | UsbMouse, error: OSError) -> MouseArmError:
    is_port = isinstance(device, ParallelPort)
    faults: Mapping[int, str] = _PORT_FAULTS if is_port else _MOUSE_FAULTS
    if error.errno in FORBIDDEN:
        words = permission_denied(device.path, "lp" if is_port else "input")
    else:
        words = faults.get(error.errno or 0, f"{error.strerror}. Check the path and the cable.")
    return MouseArmError(f'{device.path} ("{device.name}"): {words}')


def missing_library(name: str) -> MouseArmError:
    debian = name.removeprefix("py")
    return MouseArmError(
        f"This device needs {name}: pip install {name}, or sudo apt install python3-{debian}."
    )


def brltty_warning() -> str:
    """Advice if brltty's udev rules claim the CH340 USB chip, as on Ubuntu 22.04; else nothing."""
    for folder in UDEV_RULES:
        with suppress(OSError):
            rules = (folder / "85-brltty.rules").read_text(errors="replace")
            if not re.search(r"^[^#\n]*1a86/7523", rules, re.MULTILINE):
                break
            return (
                "brltty, the braille service, takes the serial port of a board with a CH340 chip. "
                "Unless you use it: sudo apt remove brltty, and plug the board in again."
            )
    return ""


def permission_denied(path: Path, usual_group: str) -> str:
    """Names the file's own group, unless that is root's, which nobody should be told to join."""
    group = usual_group
    with suppress(OSError, KeyError):
        if number := path.stat().st_gid:
            group = grp.getgrgid(number).gr_name
    return (
        f'permission denied. Join the group "{group}" (sudo usermod -aG {group} $USER), '
        "then log in again."
    )
