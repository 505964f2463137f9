"""`calibrate` for a ball or a plane: fit the sensors' geometry to logs of closed loops."""

import argparse
from pathlib import Path

from mouse_arm.calibration.surface.evidence import Log
from mouse_arm.calibration.surface.procedure import calibrate
from mouse_arm.cli.options.arguments import add_log_kind
from mouse_arm.cli.text import surface_calibration_report
from mouse_arm.cli.text.output import print_json, progress
from mouse_arm.errors import InputError
from mouse_arm.files import check_new, writing
from mouse_arm.recording.mcap.samples import open_samples
from mouse_arm.rig.editing.write_surface import other_sections, rig_text
from mouse_arm.rig.load import Rig
from mouse_arm.surface.placement import Ball, SensorPlacement
from mouse_arm.surface.samples import Samples
from mouse_arm.units import LENGTH, parse_quantity


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    loops = "recordings or count logs that each end on the mark where they began"
    add("--loops", nargs="+", action="extend", type=Path, default=[], metavar="LOG", help=loops)
    scale = "on a plane, for the scale: a log that ends this far from its start"
    add("--distance", nargs=2, action="append", default=[], metavar=("LOG", "LENGTH"), help=scale)
    add("--partial", action="store_true", help="write it even if the logs lack some motion")
    add_log_kind(parser)


def run(rig: Rig, args: argparse.Namespace) -> int:
    given = rig.require_placement()
    sources = _sources(given, args)
    carried_over = other_sections(rig.path)
    check_new(args.out)
    logs = [_read(path, rig, args.deltas, distance) for path, distance in sources]
    counted = f"{len(logs)} logs" if len(logs) > 1 else "one log"
    progress.print(f"Fitting {len(given.sensors)} sensors to {counted}")
    found = calibrate(given, logs)

    notes = surface_calibration_report.notes(found, has_distance=bool(args.distance))
    if carried_over and not args.out.parent.samefile(rig.path.parent):
        notes.append(
            "The wiring is copied as written. Put any file that it names beside the new rig."
        )
    problem = ""
    if found.missing and not args.partial:
        problem = (
            f"The logs do not determine the geometry. Add loops with {' and '.join(found.missing)}"
            ", or use --partial to keep the given geometry where they say nothing."
        )
    else:
        comment = [f"{rig.name}, calibrated from {counted} by mouse-arm calibrate.", *notes]
        text = rig_text(found.placement, "\n".join(comment)) + carried_over
        with writing(args.out) as file:
            file.write(text.encode(errors="replace"))

    if args.json:
        report = surface_calibration_report.as_json(found)
        print_json({"ok": not problem, "message": problem, "notes": notes, **report})
    elif not problem:
        surface_calibration_report.show(given, found, notes)
    progress.print(problem or f"Wrote {args.out}")
    return 1 if problem else 0


def _sources(
    placement: SensorPlacement, args: argparse.Namespace
) -> list[tuple[Path, float | None]]:
    if not args.loops:
        raise InputError("Name the logs to fit to, with --loops LOG...")
    if args.distance and isinstance(placement, Ball):
        raise InputError("--distance is for a plane. On a ball, whole turns give the scale.")
    sources: list[tuple[Path, float | None]] = [(path, None) for path in args.loops]
    sources += [(Path(log), _length(length)) for log, length in args.distance]
    files = [path.resolve() for path, _ in sources]
    for (path, _), file in zip(sources, files, strict=True):
        if files.count(file) > 1:
            raise InputError(f"{path}: is given twice. Give each log once.")
    return sources


def _length(text: str) -> float:
    try:
        length = parse_quantity(text, LENGTH)
    except InputError as error:
        raise InputError(f"--distance LOG LENGTH: {error}") from None
    if length <= 0:
        raise InputError(f"--distance LOG LENGTH: the length must be more than 0, not {text}.")
    return length


def _read(path: Path, rig: Rig, deltas: bool | None, distance: float | None) -> Log:
    log = open_samples(path, rig, deltas)
    samples = Samples.joined(log)
    for warning in log.warnings:
        progress.print(warning)
    return Log(str(path), samples, distance)
