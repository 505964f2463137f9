"""Writes a recording that is a valid MCAP file at every moment, so it survives a kill."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

import yaml
from mcap.data_stream import RecordBuilder
from mcap.records import DataEnd, Footer
from mcap.writer import Writer

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.messages.counts import Counts
from mouse_arm.recording.mcap import serialisation
from mouse_arm.recording.mcap.format import COUNTS, FORMAT, MAGIC, METADATA, RIG_ATTACHMENT
from mouse_arm.rig.load import Rig

SAVE_PERIOD = 0.5  # s: the most that a kill can lose


class RecordingWriter:
    """Writes a new MCAP file. It never replaces one, and removes its own if it has no counts."""

    def __init__(self, path: Path, rig: Rig, name: str, rig_file: bytes, source: str) -> None:
        self._path = path
        self._file = _GrowingFile(path)
        self._channels: dict[str, int] = {}
        motors = rig.drivetrain.motors if rig.drivetrain else None
        self._description = arm_urdf(rig.arm, name, motors=motors) if rig.arm else ""
        self._has_counts = self._has_saved_counts = False
        self._saved = time.monotonic()

        self._mcap = Writer(cast(IO[bytes], self._file))
        self._mcap.start(profile="ros2")
        fields = {"format": str(FORMAT), "rig": name, "source": source}
        self._mcap.add_metadata(METADATA, {key: _unicode(text) for key, text in fields.items()})
        now = time.time_ns()
        self._mcap.add_attachment(now, now, RIG_ATTACHMENT, "application/yaml", rig_file)
        self.add_topic(COUNTS, serialisation.COUNTS_TYPE)

    def add_topic(self, topic: str, kind: str, latched: bool = False) -> None:
        if topic in self._channels:
            return
        definition = serialisation.definition(kind).encode()
        schema = self._mcap.register_schema(kind, "ros2msg", definition)
        metadata = {
            "offered_qos_profiles": _offered_qos(latched),
            "topic_type_hash": serialisation.type_hash(kind),
        }
        self._channels[topic] = self._mcap.register_channel(topic, "cdr", schema, metadata)

    def add(self, topic: str, data: bytes, stamp: int) -> None:
        """Add a CDR message, with its time of arrival in nanoseconds."""
        if description := self._description:
            self._description = ""
            self.add_topic("/robot_description", "std_msgs/msg/String", latched=True)
            self.add("/robot_description", serialisation.encode_text(description), stamp)
        self._mcap.add_message(self._channels[topic], stamp, data, stamp)
        self._has_counts |= topic == COUNTS
        if time.monotonic() > self._saved + SAVE_PERIOD:
            self.save()

    def add_counts(self, counts: Counts, stamp: int) -> None:
        self.add(COUNTS, serialisation.encode_counts(counts, stamp), stamp)

    def save(self) -> None:
        self._saved = time.monotonic()
        self._mcap.flush()
        self._commit(_ending_without_index())

    def close(self) -> None:
        try:
            if self._has_counts and not self._file.failed:
                self._mcap.finish()
                self._commit(b"", to_disk=True)
        finally:
            self._file.close()
            if not self._has_saved_counts:
                self._path.unlink(missing_ok=True)

    def _commit(self, ending: bytes, to_disk: bool = False) -> None:
        self._file.commit(ending, to_disk)
        self._has_saved_counts |= self._has_counts and not self._file.failed


class _GrowingFile:
    """Buffers writes until `commit`, which appends them over the previous commit's footer."""

    def __init__(self, path: Path) -> None:
        self.failed = False
        self._path = path
        self._held = bytearray()
        self._length = 0
        self._ending = b""
        try:
            self._file = path.open("xb", buffering=0)
        except OSError as error:
            raise InputError(f"{path}: cannot be created: {error.strerror}.") from None

    def write(self, data: bytes) -> None:
        self._held += data

    def tell(self) -> int:
        return self._length + len(self._held)

    def flush(self) -> None:
        """Do nothing, since only `commit` writes to the file."""

    def commit(self, ending: bytes, to_disk: bool = False) -> None:
        if not self._held or self.failed:
            return
        try:
            self._put(bytes(self._held) + ending)
            if to_disk:
                os.fsync(self._file.fileno())
        except OSError as error:
            self.failed = True
            self._restore()
            raise MouseArmError(
                f"{self._path}: cannot be written: {error.strerror}. The recording ends here."
            ) from None
        self._length, self._ending = self.tell(), ending
        self._held.clear()

    def close(self) -> None:
        self._file.close()

    def _put(self, data: bytes) -> None:
        written = 0
        while written < len(data):
            written += os.pwrite(self._file.fileno(), data[written:], self._length + written)

    def _restore(self) -> None:
        """Roll the file back to the last commit, which needs no new disk space."""
        with suppress(OSError):
            self._file.truncate(self._length + len(self._ending))
            self._put(self._ending)


def _ending_without_index() -> bytes:
    builder = RecordBuilder()
    DataEnd(data_section_crc=0).write(builder)
    Footer(summary_start=0, summary_offset_start=0, summary_crc=0).write(builder)
    return bytes(builder.end()) + MAGIC


def _offered_qos(latched: bool) -> str:
    """A topic's QoS as YAML, with rmw's numbers, which Humble's and Jazzy's rosbag2 read."""
    durations = ("deadline", "lifespan", "liveliness_lease_duration")
    profile = {
        "history": 1,  # keep last
        "depth": 1 if latched else 10,
        "reliability": 1,  # reliable
        "durability": 1 if latched else 2,  # transient local, or volatile
        "liveliness": 1,  # automatic
        **{name: {"sec": 9223372036, "nsec": 854775807} for name in durations},  # infinite
        "avoid_ros_namespace_conventions": False,
    }
    return yaml.safe_dump([profile], sort_keys=False)


def _unicode(text: str) -> str:
    """Replace what UTF-8 cannot encode, as a file's name may hold."""
    return text.encode(errors="replace").decode()
