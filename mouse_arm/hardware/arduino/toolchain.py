"""Builds the firmware with avr-gcc."""

import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from mouse_arm.errors import MouseArmError
from mouse_arm.files import share_folder

PACKAGES = "gcc-avr avr-libc"
RAM = 2048  # bytes
FLASH = 30720  # bytes beside a Nano's bootloader, which is the larger

_TOOLS = ("avr-g++", "avr-objcopy", "avr-size")
_FLAGS = (
    *("-mmcu=atmega328p", "-DF_CPU=16000000L", "-std=gnu++11", "-Os", "-flto"),
    *("-fno-exceptions", "-fno-threadsafe-statics", "-Wl,--gc-sections", "-Wall", "-Wextra"),
)
_TIMEOUT = 120  # s


@dataclass(frozen=True)
class Firmware:
    hex: bytes  # an Intel HEX file
    flash: int  # bytes
    ram: int  # bytes of variables; the stack takes more
    warnings: str


def sketch_folder() -> Path:
    return share_folder() / "firmware"


def build_firmware(baud: int) -> Firmware:
    """Raises `MouseArmError` with the packages to install, or with the compiler's words."""
    if missing := [tool for tool in _TOOLS if not shutil.which(tool)]:
        raise MouseArmError(
            f"{missing[0]} is missing. Install it (sudo apt install {PACKAGES}), or upload "
            f"{sketch_folder() / 'firmware.ino'} from the Arduino IDE, with LINE_BAUD {baud}."
        )
    sources = [*sketch_folder().glob("*.ino"), *sorted(sketch_folder().glob("*.cpp"))]
    with tempfile.TemporaryDirectory() as folder:
        elf, intel_hex = Path(folder, "firmware.elf"), Path(folder, "firmware.hex")
        compiled = _run("avr-g++", *_FLAGS, f"-DLINE_BAUD={baud}", "-o", elf, "-xc++", *sources)
        _run("avr-objcopy", "-O", "ihex", elf, intel_hex)
        text, data, bss = map(int, _run("avr-size", elf).stdout.splitlines()[1].split()[:3])
        return Firmware(intel_hex.read_bytes(), text + data, data + bss, compiled.stderr)


def _run(*words: str | Path) -> subprocess.CompletedProcess[str]:
    try:
        done = subprocess.run(words, capture_output=True, errors="replace", timeout=_TIMEOUT)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise MouseArmError(f"{words[0]} could not be run: {error}.") from None
    if done.returncode:
        complaint = "\n".join(done.stderr.splitlines()[:10])
        raise MouseArmError(
            f"{complaint}\n{words[0]} failed. Is all of it installed? sudo apt install {PACKAGES}"
        )
    return done
