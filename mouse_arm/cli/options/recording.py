"""`--record`, `--play`, and the arguments of the commands that read a recording."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from mouse_arm.cli.options.arguments import refusing_argument
from mouse_arm.cli.text.output import progress
from mouse_arm.errors import InputError
from mouse_arm.recording.mcap.open import (
    check_new_recording,
    is_recording,
    open_recording,
    open_rig,
)
from mouse_arm.rig.load import Rig

if TYPE_CHECKING:
    from mouse_arm.recording.mcap.reader import Recording


def add_record(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--record", type=_new_recording, default="", metavar="FILE", help="to a new .mcap file"
    )


def check_record(args: argparse.Namespace) -> None:
    if args.direct and args.record:
        raise InputError("--record writes the topics of the nodes. Leave out --direct.")


def add_play(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--play",
        type=lambda text: text and str(Path(text).absolute()),
        default="",
        metavar="FILE",
        help="take the counts from a recording; as RIG, one plays with the rig inside it",
    )


def add_recording(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    parser.add_argument("--rig", help="to read it with; default: the rig inside it")


def rig_to_start(args: argparse.Namespace) -> Rig:
    """Load the RIG argument. For a recording, load its embedded rig and set `args.play`."""
    if is_recording(path := Path(args.rig)):
        args.play = args.play or str(path.absolute())
    return open_rig(args.rig)


def recording_and_rig(args: argparse.Namespace) -> tuple["Recording", Rig]:
    recording = open_recording(args.file, progress.print)
    return recording, open_rig(args.rig) if args.rig else recording.rig()


def _new_recording(text: str) -> str:
    """Check `--record`, and make it absolute, since the nodes run in another folder."""
    if not text:
        return ""
    with refusing_argument():
        check_new_recording(Path(text))
    return str(Path(text).absolute())
