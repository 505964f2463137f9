"""`track`: turn a recording or a count log into the pose of a ball or a floor robot."""

import argparse
from contextlib import ExitStack
from pathlib import Path

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import picture_path, print_json, progress, results, save_picture
from mouse_arm.cli.text.progress_bar import progress_bar
from mouse_arm.cli.text.track_report import TrackReport
from mouse_arm.cli.workflows.pose_log import Sketch, TrajectoryFile
from mouse_arm.files import writing
from mouse_arm.recording.mcap.samples import open_samples
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.surface.fusion import METHODS
from mouse_arm.surface.tracker import track


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    add = parser.add_argument
    csv_file = arguments.new_file("CSV", "For a picture, use --plot.")
    add("log", metavar="LOG", type=Path, help="a recording, or CSV: time, a_x, a_y, b_x, ...")
    add("--method", choices=METHODS, default=METHODS[0], help=f"default: {METHODS[0]}")
    add("--out", type=csv_file, metavar="FILE", help="write the trajectory as CSV")
    add("--plot", type=picture_path, metavar="FILE", help="draw the trajectory")
    arguments.add_log_kind(parser)
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    placement = rig.require_placement()
    sketch, report = _follow(rig, args)
    if args.plot:
        from mouse_arm.cli.plots.surface import draw_paths

        save_picture(draw_paths(rig.name, placement, {args.log.name: sketch.poses}), args.plot)

    if args.json:
        print_json(report.as_json())
    else:
        results.print("\n".join(report.lines()))
    for message in filter(None, (report.warning, report.problem)):
        progress.print(message)
    return 1 if report.problem else 0


def _follow(rig: Rig, args: argparse.Namespace) -> tuple[Sketch, TrackReport]:
    placement = rig.require_placement()
    sketch, report = Sketch(placement), TrackReport(placement)
    with ExitStack() as stack:
        file = args.out and TrajectoryFile(stack.enter_context(writing(args.out)), placement)
        advance = stack.enter_context(progress_bar(f"Tracking {args.log.name}"))
        log = open_samples(args.log, rig, args.deltas, advance)
        for stretch in track(placement, log, args.method):
            sketch.add(stretch)
            report.add(stretch)
            if file:
                file.add(stretch)
    for warning in log.warnings:
        progress.print(warning)
    if args.out:
        progress.print(f"Wrote {args.out}")
    return sketch, report
