"""Why a device file cannot be opened, in words that give the fix."""

import errno
import grp
from collections.abc import Mapping
from pathlib import Path

from mouse_arm.errors import MouseArmError
from mouse_arm.rig.harness import ParallelPort, UsbMouse

BY_PATH = Path("/dev/input/by-path")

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
    if error.errno in (errno.EACCES, errno.EPERM):
        group = _group_of(device.path) or ("lp" if is_port else "input")
        words = (
            f'permission denied. Join the group "{group}" (sudo usermod -aG {group} $USER), '
            "then log in again."
        )
    else:
        words = faults.get(error.errno or 0, f"{error.strerror}. Check the path and the cable.")
    return MouseArmError(f'{device.path} ("{device.name}"): {words}')


def missing_library(name: str) -> MouseArmError:
    debian = name.removeprefix("py")
    return MouseArmError(
        f"This device needs {name}: pip install {name}, or sudo apt install python3-{debian}."
    )


def _group_of(path: Path) -> str:
    """Unless it is root's, which nobody should be told to join."""
    try:
        group = path.stat().st_gid
        return grp.getgrgid(group).gr_name if group else ""
    except (OSError, KeyError):
        return ""
