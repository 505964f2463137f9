"""Reads sigrok session files (.sr): a zip of `metadata` and raw samples, in version 1 or 2."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mouse_arm.errors import InputError, suggest
from mouse_arm.files import reading

LARGEST_CAPTURE = 8 * 2**30  # bytes of samples, unpacked
_LARGEST_METADATA = 2**16
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_BLOCK = 2**20  # samples read at a time


@dataclass(frozen=True)
class Capture:
    path: Path
    sample_rate: float  # Hz
    channels: dict[str, int]  # each one's bit in a sample
    sample_size: int  # bytes
    chunks: tuple[str, ...]  # the members that hold the samples, in order

    def bit(self, channel: str) -> int:
        for name, bit in sorted(self.channels.items(), key=lambda item: item[0] != channel):
            if name.lower() == channel.lower():
                return bit
        raise InputError(f'{self.path}: no channel "{channel}". {suggest(channel, self.channels)}')

    def transitions(self, channels: Sequence[str]) -> Iterator[tuple[float, int]]:
        """Time and levels at the start and at each change. Bit n of the levels is `channels[n]`."""
        bits = [self.bit(channel) for channel in channels]
        start, previous = 0, -1
        for samples in self._blocks():
            levels = np.zeros(len(samples), np.int64)
            for place, bit in enumerate(bits):
                levels |= (samples[:, bit // 8] >> bit % 8 & 1).astype(np.int64) << place
            changes = np.flatnonzero(np.diff(levels, prepend=previous))
            times = (start + changes) / self.sample_rate
            yield from zip(times.tolist(), levels[changes].tolist(), strict=True)
            start, previous = start + len(samples), int(levels[-1])

    def _blocks(self) -> Iterator[np.ndarray]:
        with _archive(self.path) as archive:
            for chunk in self.chunks:
                with archive.open(chunk) as member:
                    while data := member.read(_BLOCK * self.sample_size):
                        yield np.frombuffer(data, np.uint8).reshape(-1, self.sample_size)


def open_capture(path: Path) -> Capture:
    with _archive(path) as archive:
        version = _read_small(archive, "version").strip()
        if version not in ("1", "2"):
            raise InputError(f"{path}: sigrok format {version[:9]!r}; we read versions 1 and 2.")
        device = _logic_device(path, _read_small(archive, "metadata"))
        sample_size = int(device.get("unitsize", "1"))
        chunks = _sample_members(archive, device["capturefile"])
    channels = {
        name: int(match[1]) - 1
        for key, name in device.items()
        if (match := re.fullmatch(r"probe([1-9][0-9]{0,2})", key))
    }

    size = sum(chunk.file_size for chunk in chunks)
    if size > LARGEST_CAPTURE:
        gibibytes = LARGEST_CAPTURE // 2**30
        raise InputError(f"{path}: over {gibibytes} GiB unpacked. Save a part of it.")
    if not size or not channels:
        raise InputError(f"{path}: holds no logic samples. Record it again.")
    holds_channels = max(channels.values()) < 8 * sample_size <= 512
    if not holds_channels or any(chunk.file_size % sample_size for chunk in chunks):
        raise InputError(f"{path}: its samples do not fit its metadata. Save it again.")
    rate = _sample_rate(path, device.get("samplerate", ""))
    return Capture(path, rate, channels, sample_size, tuple(chunk.filename for chunk in chunks))


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    damaged = (zipfile.BadZipFile, zlib.error, configparser.Error, EOFError, KeyError, RuntimeError)
    with reading(path) as file:
        try:
            with zipfile.ZipFile(file) as archive:
                # zipfile unpacks other methods without a bound, and sigrok writes none of them.
                if any(member.compress_type not in _METHODS for member in archive.infolist()):
                    raise zipfile.BadZipFile
                yield archive
        except InputError:
            raise
        except (*damaged, ValueError):
            raise InputError(
                f"{path}: not a sigrok session, or a damaged one. Save it as .sr from PulseView."
            ) from None


def _read_small(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as member:
        return member.read(_LARGEST_METADATA).decode("utf-8", errors="replace")


def _logic_device(path: Path, metadata: str) -> dict[str, str]:
    sections = configparser.ConfigParser(interpolation=None, strict=False)
    sections.read_string(metadata)
    for section in sections.values():
        if "capturefile" in section:
            return dict(section)
    raise InputError(f"{path}: has no logic channels. Record the sensor's lines as logic.")


def _sample_members(archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
    """Version 1 has one member, `logic-1`. Version 2 has `logic-1-1`, `logic-1-2` and so on."""
    names = archive.namelist()
    if stem in names:
        return [archive.getinfo(stem)]
    count = sum(name.startswith(f"{stem}-") for name in names)
    return [archive.getinfo(f"{stem}-{number + 1}") for number in range(count)]


def _sample_rate(path: Path, text: str) -> float:
    match = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]{0,15})?)\s*([kmg]?)(hz)?", text.lower())
    if not match or float(match[1]) == 0:
        raise InputError(f"{path}: gives no sample rate. Save it again with one.")
    return float(match[1]) * {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}[match[2]]
