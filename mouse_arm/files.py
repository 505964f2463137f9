"""Finds the package's data files, reads text in any common encoding, and writes atomically."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import BinaryIO, Literal

from mouse_arm import interrupts
from mouse_arm.errors import InputError, MouseArmError

# By the code point that "surrogateescape" gives a byte which is not UTF-8.
_WINDOWS_CHARACTERS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)
}

# The file endings that promise a format. Any other, such as .txt or .dat, promises none.
_ENDINGS = {
    "CSV": ".csv",
    "YAML": ".yaml .yml",
    "a recording": ".mcap .bag .db3 .sr",
    "a picture": ".png .svg .pdf .jpg .jpeg .gif .bmp .tif .tiff .webp .eps .ps",
    "a video": ".mp4 .avi .mkv .mov .webm",
    "tab-separated text": ".tsv .tab",
    "a spreadsheet": ".xlsx .xlsm .xls .ods",
    "a document": ".html .htm .md .tex .rtf .doc .docx .odt",
    "an archive": ".zip .gz .tgz .bz2 .xz .zst .tar .7z",
    "binary data": ".npy .npz .mat .h5 .hdf5 .parquet .feather .arrow .pkl .pickle .db .sqlite",
    "JSON": ".json .jsonl .ndjson",
    "XML": ".xml .urdf .xacro .sdf",
    "TOML": ".toml",
    "a program": ".py .sh .hex",
}


def package_parent() -> Path:
    """The working directory for `python -m mouse_arm...`, where no user's module can shadow it."""
    return Path(__file__).resolve().parents[1]


@cache
def share_folder() -> Path:
    """The folder that holds config/, interfaces/, launch/ and urdf/: a checkout's, or share/."""
    parent = package_parent()
    for folder in (parent, *(prefix / "share/mouse_arm" for prefix in parent.parents)):
        if (folder / "package.xml").is_file() and (folder / "config").is_dir():
            return folder
    raise MouseArmError(f"share/mouse_arm is missing above {parent}. Install mouse_arm again.")


def package_version() -> str:
    """The version in package.xml, which ROS's tools read too."""
    text = (share_folder() / "package.xml").read_text(encoding="utf-8")
    return text.partition("<version>")[2].partition("</version>")[0]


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
    data = data.removesuffix(b"\x1a") if b"\0" not in data else data  # the end mark of DOS
    encoding = detect_encoding(data)
    if encoding in ("utf-8-sig", "cp1252"):
        # Byte by byte, since a file that two editors have saved may be UTF-8 in part.
        text = data.decode("utf-8-sig", errors="surrogateescape")
        return text.translate(_WINDOWS_CHARACTERS)
    try:
        return data.decode(encoding)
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
    """Raise `InputError` if an output path cannot be written. Call it before the work starts."""
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        pass
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    else:
        if not stat.S_ISREG(mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
            raise InputError(f"{path}: is {kind}. Name a file.")
        if not os.access(path, os.W_OK):
            raise InputError(f"{path}: is read-only. Name another file.")
    folder = (path.resolve() if path.is_symlink() else path).parent
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot be written: {folder} is not a writable folder.")


def check_new(path: Path) -> None:
    """Raise `InputError` if an output path exists already, or cannot be written."""
    check_writable(path)
    if path.exists() or path.is_symlink():
        raise InputError(f"{path}: exists, and would be lost. Name another file, or remove it.")


def check_ending(path: Path, content: Literal["CSV", "YAML"], otherwise: str = "") -> None:
    """Raise `InputError` if a path's extension names another format than `content`.

    `otherwise` is a sentence on how to get that other format.
    """
    for promised, endings in _ENDINGS.items():
        if promised != content and path.suffix.lower() in endings.split():
            raise InputError(
                f"{path}: is named like {promised}, but would hold {content}. "
                f"Let its name end in {_ENDINGS[content].split()[0]}. {otherwise}".rstrip()
            )


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """Write a file atomically. An existing file keeps its permissions, and a symlink stays."""
    check_writable(path)
    target = path.resolve()
    partial = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.partial")
    with interrupts.deferred():
        try:
            with partial.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())  # some file systems report a full disk only here
            with suppress(OSError):  # it is new, or its file system has no permissions
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
        except OSError as error:
            raise MouseArmError(f"{path}: cannot be written: {error.strerror or error}.") from None
        finally:
            with suppress(OSError):
                partial.unlink()
