"""Reads a recording sequentially, so it needs neither an index nor a footer."""

import math
import os
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from mcap import records
from mcap.stream_reader import StreamReader

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.files import reading
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs
from mouse_arm.recording.mcap.format import COUNTS, FORMAT, MAGIC, METADATA, OUTPUTS, RIG_ATTACHMENT
from mouse_arm.recording.mcap.serialisation import decoded_counts, decoded_outputs, decoder
from mouse_arm.rig.load import Rig, load_rig

Progress = Callable[[float], None]

_LARGEST_RECORD = 2**28  # bytes
_PROGRESS_STRIDE = 512  # records


class Recording:
    """An MCAP recording, timed from 0 at the first counts and on through device restarts.

    Content that cannot be read raises `InputError`.
    """

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path = path
        self._warn = warn
        self._metadata: dict[str, str] = {}
        self._rig_file: bytes | None = None
        self._seconds = 0.0  # that have been read
        for record in self._records():
            if isinstance(record, records.Attachment) and record.name == RIG_ATTACHMENT:
                self._rig_file = record.data
            elif isinstance(record, records.Message):
                break

    @property
    def source(self) -> str:
        """Where the recording's counts came from, in words."""
        return _printable(self._metadata.get("source", "unknown hardware"))

    @property
    def rig_name(self) -> str:
        return _printable(self._metadata.get("rig", "an unknown rig"))

    @property
    def rig_file(self) -> bytes:
        if self._rig_file is None:
            raise InputError(f"{self.path}: has no rig inside. Name the rig that it was made with.")
        return self._rig_file

    def rig(self) -> Rig:
        """Load the embedded rig. Its `path` is the recording's."""
        with TemporaryDirectory() as folder:
            file = Path(folder) / RIG_ATTACHMENT
            file.write_bytes(self.rig_file)
            try:
                return replace(load_rig(file), path=self.path)
            except InputError as error:
                raise InputError(str(error).replace(str(file), f"{self.path}, its rig")) from None

    def counts(self, rig: Rig, progress: Progress | None = None) -> Iterator[Counts]:
        """Yield each sample once, in order of time, with this rig's potentiometer zeros."""
        return (it for it in self._entries([COUNTS], rig, progress) if isinstance(it, Counts))

    def counts_and_outputs(self, rig: Rig, progress: Progress) -> Iterator[Counts | Outputs]:
        return self._entries([COUNTS, OUTPUTS], rig, progress)

    def _entries(
        self, topics: Collection[str], rig: Rig, progress: Progress | None
    ) -> Iterator[Counts | Outputs]:
        clock, self._seconds = _Clock(), 0.0
        names: tuple[str, ...] = ()
        for topic, arrival, message in self._messages(topics, progress):
            with self._decoding():
                shift = clock.shift(message.epoch, message.device_time, arrival, topic == COUNTS)
                if shift is None:
                    continue
                entry = (decoded_counts if topic == COUNTS else decoded_outputs)(message, shift)
            if isinstance(entry, Counts):
                names = names or entry.names
                if entry.names != names:
                    raise InputError(f"{self.path}: mixes two rigs. Give each a namespace.")
                entry, self._seconds = self._for_rig(entry, rig), entry.time
            yield entry
        if not clock.is_running:
            raise InputError(f"{self.path}: holds no messages on {COUNTS}. Is it the right file?")

    def _for_rig(self, counts: Counts, rig: Rig) -> Counts:
        columns = counts.totals, counts.edge_times, counts.lost
        optional = counts.quality, counts.zeros, counts.referenced
        lengths = {len(column) for column in (*columns, *filter(None, optional))}
        times = counts.time, *counts.edge_times, *counts.zeros
        if lengths != {len(counts.names)} or not all(map(math.isfinite, times)):
            raise self._damaged()
        wanted = rig.arm.names if rig.arm else rig.require_placement().axis_names
        suits = counts.names == wanted if rig.arm else set(wanted) <= set(counts.names)
        if not suits:
            raise InputError(
                f"{self.path}: has the counts of {', '.join(counts.names)!r}, but {rig.name} "
                f"needs {', '.join(wanted)!r}. Name the rig that it was made with."
            )
        if not (counts.zeros and rig.drivetrain):
            return counts
        # A potentiometer's zero is calibration. Any other was found by homing.
        sensors = (axis.sensor for axis in rig.drivetrain.axes)
        pairs = zip(sensors, counts.zeros, strict=False)
        return replace(counts, zeros=tuple(it.zero if it.absolute else zero for it, zero in pairs))

    def _messages(
        self, topics: Collection[str], progress: Progress | None
    ) -> Iterator[tuple[str, float, Any]]:
        schemas: dict[int, records.Schema] = {}
        channels: dict[int, tuple[str, Callable[[bytes], Any]]] = {}
        for record in self._records(progress, self._warn):
            if isinstance(record, records.Message):
                if channel := channels.get(record.channel_id):
                    topic, decode = channel
                    with self._decoding():
                        message = decode(record.data)
                    yield topic, record.log_time * 1e-9, message
            elif isinstance(record, records.Schema):
                schemas[record.id] = record
            elif isinstance(record, records.Channel) and record.topic in topics:
                with self._decoding():
                    schema = schemas[record.schema_id]
                    decode = decoder(schema.name, schema.data.decode())
                channels[record.id] = record.topic, decode

    def _records(
        self, progress: Progress | None = None, warn: Callable[[str], None] | None = None
    ) -> Iterator[records.McapRecord]:
        with reading(self.path) as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise InputError(f"{self.path}: is not an MCAP recording. Is it the right file?")
            size = os.fstat(file.fileno()).st_size
            file.seek(0)
            stream = StreamReader(file, validate_crcs=True, record_size_limit=_LARGEST_RECORD)
            try:
                for number, record in enumerate(stream.records):
                    if isinstance(record, records.DataEnd):
                        return
                    if isinstance(record, records.Metadata) and record.name == METADATA:
                        self._read_metadata(record.metadata)
                    if progress and number % _PROGRESS_STRIDE == 0:
                        progress(file.tell() / size)
                    yield record
            except (MouseArmError, OSError):
                raise
            except Exception:  # of the reader, of struct or of a decompressor
                if file.tell() < size or _has_ending(file):
                    raise self._damaged() from None
                if warn:
                    warn(f"{self.path}: is cut short, after {self._seconds:.2f} s.")

    def _read_metadata(self, fields: dict[str, str]) -> None:
        if (found := fields.get("format")) != str(FORMAT):
            raise InputError(
                f"{self.path}: is a recording of format {found!r}, and this mouse_arm reads "
                f"format {FORMAT}. Update it to open this file."
            )
        self._metadata = fields

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except Exception:  # code that was compiled from the file's own definitions may raise any
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return InputError(
            f"{self.path}: is damaged, after {self._seconds:.2f} s. "
            'Use another copy, or save what is left with "mcap recover".'
        )


class _Clock:
    """Joins a device's epochs into one timeline, with the wall clock for the gaps between."""

    def __init__(self) -> None:
        self._epoch: int | None = None
        self._shift = 0.0
        self._device_time = self._arrival = 0.0  # of the last sample

    @property
    def is_running(self) -> bool:
        return self._epoch is not None

    def shift(self, epoch: int, device_time: float, arrival: float, sample: bool) -> float | None:
        """The seconds to add to a message's times. None for a repeat, or for another epoch."""
        if not sample:
            return self._shift if epoch == self._epoch else None
        if epoch != self._epoch:
            gap = max(arrival - self._arrival, 1e-3) if self.is_running else 0.0
            self._epoch, self._shift = epoch, self._device_time + self._shift + gap - device_time
        elif device_time <= self._device_time:
            return None
        self._device_time, self._arrival = device_time, arrival
        return self._shift


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def _has_ending(file: BinaryIO) -> bool:
    return file.seek(-len(MAGIC), os.SEEK_END) > 0 and file.read() == MAGIC
