"""`demo`: a bundled rig at work on the simulator, through the real nodes."""

import argparse

from mouse_arm.cli.options import arguments
from mouse_arm.cli.options.panel import add_panel, panel_parameters
from mouse_arm.cli.options.recording import add_record, check_record
from mouse_arm.cli.text.output import picture_path, progress, reserve_stdout
from mouse_arm.rig.load import load_rig
from mouse_arm.ros.build_interfaces import enter_ros_environment, has_ros, how_to_get_ros
from mouse_arm.ros.sources import check_hardware


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "rig", nargs="?", choices=["cylindrical", "ball", "planar"], default="cylindrical"
    )
    parser.add_argument("--plot", type=picture_path, metavar="FILE", help="default: demo.png")
    add_panel(parser)
    arguments.add_direct(parser)
    arguments.add_physics(parser)
    arguments.add_seed(parser)
    arguments.add_json(parser)
    add_record(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    check_hardware(rig, "sim", physics=args.physics)
    if panel := panel_parameters(args):
        from mouse_arm.cli.workflows import demo_panel

        return demo_panel.demo(rig, args, panel)
    args.plot = args.plot or picture_path("demo.png")
    if not (args.direct or args.record or has_ros()):
        progress.print(f"{how_to_get_ros()} Until then, the demo runs with --direct.")
        args.direct = True
    check_record(args)
    if rig.arm:
        from mouse_arm.cli.commands.run import run_task

        return run_task(rig, "pour", args)
    if not args.direct:
        enter_ros_environment()
        reserve_stdout()
    from mouse_arm.cli.workflows.demo_surface import demo

    return demo(rig, args)
