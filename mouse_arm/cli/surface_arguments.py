"""What `track` and `calibrate` both ask of their arguments."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.files import check_writable
from mouse_arm.recording.access import is_recording


def add_log_kind(parser: argparse.ArgumentParser) -> None:
    """Sets `deltas` to True or False, or leaves it None."""
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument(
        "--deltas", action="store_const", const=True, help="rows hold changes, not running totals"
    )
    kind.add_argument(
        "--totals",
        action="store_const",
        const=False,
        dest="deltas",
        help="rows hold running totals, even if they look like changes",
    )


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    check_writable(path)
    if path.exists() and any(file.exists() and path.samefile(file) for file in inputs):
        raise InputError(f"{path}: is one of the inputs, and would be lost. Name another file.")
    if path.exists() and is_recording(path):
        raise InputError(f"{path}: is a recording, and would be lost. Name another file.")
