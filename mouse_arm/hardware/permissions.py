"""Error messages, each with its fix, for a device file that cannot be opened."""

import errno
import grp
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.entry import DeviceEntry

FORBIDDEN = (errno.EACCES, errno.EPERM)


def refusal(
    device: DeviceEntry, error: OSError, usual_group: str, faults: Mapping[int, str]
) -> MouseArmError:
    """The error for a device that failed to open. `faults` has the cause and fix by errno."""
    if error.errno in FORBIDDEN:
        words = permission_denied(device.path, usual_group)
    else:
        words = faults.get(error.errno or 0, f"{error.strerror}. Check the path and the cable.")
    return MouseArmError(f'{device.path} ("{device.name}"): {words}')


def missing_library(name: str) -> MouseArmError:
    debian = name.removeprefix("py")
    return MouseArmError(
        f"This device needs {name}: pip install {name}, or sudo apt install python3-{debian}."
    )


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
