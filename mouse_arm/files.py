"""Finding our own files, reading the user's, and writing without loss."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import BinaryIO

from mouse_arm import interrupts
from mouse_arm.errors import InputError, MouseArmError


def package_parent() -> Path:
    """Where to run `python -m mouse_arm...`, so that nothing in the user's folder shadows us."""
    return Path(__file__).resolve().parents[1]


@cache
def share_folder() -> Path:
    """The folder that holds config/, interfaces/, launch/ and urdf/: a checkout's, or share/."""
    parent = package_parent()
    for folder in (parent, *(prefix / "share/mouse_arm" for prefix in parent.parents)):
        if (folder / "package.xml").is_file() and (folder / "config").is_dir():
            return folder
    raise MouseArmError(f"share/mouse_arm is missing above {parent}. Install mouse_arm again.")


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """Open a user's file; a failure to read it becomes an `InputError`."""
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None


def read_text(path: Path, largest: int) -> str:
    """A text file of at most `largest` bytes, in UTF-8, UTF-16 or the Western Windows code page."""
    with reading(path) as file:
        data = file.read(largest + 1)
    if len(data) > largest:
        raise InputError(f"{path}: larger than {largest:,} bytes. Is it the right file?")
    try:
        return data.decode(detect_encoding(data))
    except UnicodeDecodeError:
        raise InputError(f"{path}: not text that we can read. Save it as UTF-8.") from None


def detect_encoding(start: bytes) -> str:
    """The encoding of a text file, judged by its first bytes."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start[:2].count(0) == 1:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def check_writable(path: Path) -> None:
    """Refuse an output path before the work that would fill it."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Name a file.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: {path.parent} is not a writable folder.")


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Write a file whole or not at all."""
    check_writable(path)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    with interrupts.deferred():
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(path)
        except OSError as error:
            raise MouseArmError(f"{path}: cannot be written: {error.strerror}.") from None
        finally:
            partial.unlink(missing_ok=True)
