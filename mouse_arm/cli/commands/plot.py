"""`plot`: draw a recording."""

import argparse

from matplotlib.figure import Figure

from mouse_arm.cli.options.recording import add_recording, recording_and_rig
from mouse_arm.cli.plots.recording import JointHistory, draw_history
from mouse_arm.cli.plots.surface import draw_paths
from mouse_arm.cli.text.output import picture_path, progress, save_picture
from mouse_arm.cli.text.progress_bar import progress_bar
from mouse_arm.cli.text.track_report import TrackReport
from mouse_arm.cli.workflows.pose_log import Sketch
from mouse_arm.files import check_new
from mouse_arm.recording.mcap.samples import RecordedSamples
from mouse_arm.rig.load import Rig
from mouse_arm.surface.tracker import track


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording(parser)
    parser.add_argument(
        "--out", type=picture_path, metavar="PICTURE", help="a new file; default: FILE, as .png"
    )


def run(args: argparse.Namespace) -> int:
    recording, rig = recording_and_rig(args)
    out = args.out or args.file.with_suffix(".png")
    check_new(out)
    name = rig.name if args.rig else recording.rig_name
    title = f"{args.file.name}: {name} on {recording.source}"
    with progress_bar(f"Reading {args.file.name}") as advance:
        if rig.arm:
            entries = recording.counts_and_outputs(rig, advance)
            figure = draw_history(title, rig.arm, JointHistory(rig.require_drivetrain(), entries))
        else:
            figure = _draw_track(title, rig, RecordedSamples(args.file, rig, advance))
    save_picture(figure, out)
    return 0


def _draw_track(title: str, rig: Rig, samples: RecordedSamples) -> Figure:
    placement = rig.require_placement()
    sketch, report = Sketch(placement), TrackReport(placement)
    for stretch in track(placement, samples):
        sketch.add(stretch)
        report.add(stretch)
    for message in filter(None, (*samples.warnings, report.warning, report.problem)):
        progress.print(message)
    return draw_paths(title, placement, {"tracked": sketch.poses})
