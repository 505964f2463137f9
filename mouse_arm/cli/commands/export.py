"""`export`: write a recording's counts or joint states as CSV, or extract its rig."""

import argparse
from collections.abc import Iterable
from typing import BinaryIO

from mouse_arm.cli.options.arguments import new_file
from mouse_arm.cli.options.recording import add_recording, recording_and_rig
from mouse_arm.cli.text.output import progress
from mouse_arm.cli.text.progress_bar import progress_bar
from mouse_arm.errors import InputError
from mouse_arm.files import writing
from mouse_arm.messages.counts import Counts
from mouse_arm.recording.csv.writer import LogWriter
from mouse_arm.recording.mcap.open import open_recording
from mouse_arm.recording.mcap.samples import unbroken
from mouse_arm.rig.load import Rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording(parser)
    add = parser.add_argument
    add("--counts", type=new_file("CSV"), metavar="CSV", help="write the running totals")
    add("--joints", type=new_file("CSV"), metavar="CSV", help="write an arm's joint states")
    add("--rig-file", type=new_file("YAML"), metavar="YAML", help="write the rig inside it")


def run(args: argparse.Namespace) -> int:
    outputs = [path for path in (args.counts, args.joints, args.rig_file) if path]
    if not outputs:
        raise InputError("Say what to export: --counts CSV, --joints CSV or --rig-file YAML.")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise InputError("Two of the files to write are the same. Name one for each.")
    if args.counts or args.joints:
        _write_tables(args)
    if args.rig_file:  # unparsed, so that a rig which no longer loads can be repaired
        with writing(args.rig_file) as file:
            file.write(open_recording(args.file).rig_file)
        progress.print(f"Wrote {args.rig_file}")
    return 0


def _write_tables(args: argparse.Namespace) -> None:
    recording, rig = recording_and_rig(args)
    if args.joints and not rig.arm:
        raise InputError(f"{args.file}: is not of an arm. For its poses, see `track --out`.")
    write_counts = _write_joint_counts if rig.arm else _write_count_log
    for path, write in ((args.counts, write_counts), (args.joints, _write_joint_states)):
        if path:
            with writing(path) as file, progress_bar(f"Writing {path.name}") as advance:
                write(file, rig, recording.counts(rig, advance))
            progress.print(f"Wrote {path}")


def _write_count_log(file: BinaryIO, rig: Rig, samples: Iterable[Counts]) -> None:
    stream = unbroken(samples)
    log = LogWriter(file, rig.require_placement(), next(stream))
    for counts in stream:
        log.add(counts)
    if log.lossy_axes:
        progress.print(f"Counts were lost on {', '.join(log.lossy_axes)}, which CSV cannot show.")


def _write_joint_counts(file: BinaryIO, rig: Rig, samples: Iterable[Counts]) -> None:
    _write_row(file, "time", [f"{name}_counts" for name in rig.require_arm().names])
    for counts in unbroken(samples):
        _write_row(file, f"{counts.time:.6f}", counts.totals)


def _write_joint_states(file: BinaryIO, rig: Rig, samples: Iterable[Counts]) -> None:
    estimator, names = rig.require_drivetrain().estimator(), rig.require_arm().names
    columns = ("position", "velocity", "referenced")
    _write_row(file, "time", [f"{name}_{column}" for column in columns for name in names])
    for counts in samples:
        estimator.update(counts)
        joints = estimator.joints.values()
        cells = [
            *(f"{joint.position:.9f}" for joint in joints),
            *(f"{joint.velocity:.9f}" for joint in joints),
            *(int(joint.referenced) for joint in joints),
        ]
        _write_row(file, f"{counts.time:.6f}", cells)


def _write_row(file: BinaryIO, first: str, cells: Iterable[object]) -> None:
    """Write a CSV row. No cell needs quoting: names hold only letters, digits and _."""
    file.write(f"{first},{','.join(map(str, cells))}\n".encode())
