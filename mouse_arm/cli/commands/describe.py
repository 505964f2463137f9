"""`describe`: what an arm can reach, or what a sensor placement can observe."""

import argparse

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import picture_path
from mouse_arm.rig.load import load_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    arguments.add_json(parser)
    parser.add_argument("--plot", type=picture_path, metavar="FILE", help="also draw it")


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    if rig.arm:
        from mouse_arm.cli.workflows.describe_arm import describe
    else:
        from mouse_arm.cli.workflows.describe_surface import describe
    return describe(rig, args)
