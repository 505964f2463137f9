"""Opens and creates recordings. mcap and rosbags load lazily, since Ubuntu packages neither."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.files import check_new, reading
from mouse_arm.recording.mcap.format import MAGIC, SUFFIX
from mouse_arm.rig.dh_table.table import dh_table_as_yaml, is_dh_table
from mouse_arm.rig.load import Rig, load_rig

if TYPE_CHECKING:
    from mouse_arm.recording.mcap.reader import Recording
    from mouse_arm.recording.mcap.writer import RecordingWriter


def is_recording(path: Path) -> bool:
    """Whether a file is an MCAP recording, by its extension or else its magic bytes."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():  # reading a pipe would use it up
            return False
        with path.open("rb") as file:
            return file.read(len(MAGIC)) == MAGIC
    except OSError:
        return False


def check_new_recording(path: Path) -> None:
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"{path}: a recording's name must end in {SUFFIX}.")
    check_new(path)
    _require_libraries()


def create_recording(path: Path, rig: Rig, source: str) -> "RecordingWriter":
    """Start a new recording of a rig. `source` says in words where the counts come from."""
    check_new_recording(path)
    from mouse_arm.recording.mcap.writer import RecordingWriter

    if is_recording(rig.path):
        holder = open_recording(rig.path)
        return RecordingWriter(path, rig, holder.rig_name, holder.rig_file, source)
    if is_dh_table(rig.path):
        return RecordingWriter(path, rig, rig.name, dh_table_as_yaml(rig.path).encode(), source)
    with reading(rig.path) as file:
        rig_file = file.read()
    return RecordingWriter(path, rig, rig.name, rig_file, source)


def open_recording(path: Path, warn: Callable[[str], None] = lambda warning: None) -> "Recording":
    _require_libraries()
    from mouse_arm.recording.mcap.reader import Recording

    return Recording(path, warn)


def open_rig(name: str) -> Rig:
    """Load a rig file, a bundled rig, or the rig embedded in a recording."""
    return open_recording(Path(name)).rig() if is_recording(Path(name)) else load_rig(name)


def _require_libraries() -> None:
    if not (find_spec("mcap") and find_spec("rosbags")):
        raise MouseArmError("Recordings need two more libraries: pip install mcap rosbags")
