"""`plot`: draw a recording."""

import argparse

from mouse_arm.cli.joint_history_picture import JointHistory, draw_history
from mouse_arm.cli.output import picture_path, progress, save_picture
from mouse_arm.cli.progress_bar import progress_bar
from mouse_arm.cli.recording_arguments import add_recording, recording_and_rig
from mouse_arm.cli.surface_pictures import draw_paths
from mouse_arm.cli.trajectory import Sketch
from mouse_arm.recording.access import check_new
from mouse_arm.recording.samples import RecordedSamples
from mouse_arm.sensing.surface.tracker import track


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording(parser)
    parser.add_argument(
        "--out", type=picture_path, metavar="PICTURE", help="a new file; default: FILE, as .png"
    )


def run(args: argparse.Namespace) -> int:
    recording, rig = recording_and_rig(args)
    out = args.out or args.file.with_suffix(".png")
    check_new(out)
    title = (
        f"{args.file.name}: {rig.name if args.rig else recording.rig_name} on {recording.source}"
    )
    with progress_bar(f"Reading {args.file.name}") as advance:
        if rig.arm:
            history = JointHistory(rig.arm_wiring(), recording.counts_and_outputs(rig, advance))
            figure = draw_history(title, rig.arm, history)
        else:
            layout = rig.require_layout()
            samples, sketch, has_gaps = (
                RecordedSamples(args.file, rig, advance),
                Sketch(layout),
                False,
            )
            for stretch in track(layout, samples):
                sketch.add(stretch)
                has_gaps |= any(trouble.verdict.problem for trouble in stretch.troubles)
            gaps = ["Some of the motion is not known. `track` says when."] if has_gaps else []
            for warning in samples.warnings + gaps:
                progress.print(warning)
            figure = draw_paths(title, layout, {"tracked": sketch.poses})
    save_picture(figure, out)
    return 0
