"""Reads a sensor's SROM: the maker's firmware for it, which the user supplies."""

import re
from contextlib import suppress
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.files import detect_encoding, reading

_SIZES = range(1024, 4097)  # bytes
_LARGEST_FILE = 200_000
_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
_BYTE = re.compile(r"\b(?:0x[0-9a-f]{1,2}|[0-9a-f]{2})\b", re.IGNORECASE)


def read_srom(path: Path) -> bytes:
    """Reads an SROM from raw bytes, or from text that lists them in hex, such as a C array."""
    if not path.exists():
        raise InputError(
            f"{path}: this SROM file is missing. It comes from the sensor's maker or seller: "
            'put it there, or correct "srom" in the rig.'
        )
    with reading(path) as file:
        image = file.read(_LARGEST_FILE)
    with suppress(UnicodeDecodeError):
        text = image.decode(detect_encoding(image))
        if "".join(text.split()).isprintable():
            image = _listed_bytes(text)
    if len(image) not in _SIZES:
        raise InputError(
            f"{path}: holds {len(image):,} bytes, and an SROM has 1 to 4 kB. "
            "Give the bare bytes, or one C array of them in hex."
        )
    return image


def _listed_bytes(text: str) -> bytes:
    text = _COMMENT.sub("", text)
    listing = max(re.findall(r"\{([^{}]*)\}", text), key=len, default=text)
    return bytes(int(byte, 16) for byte in _BYTE.findall(listing))
