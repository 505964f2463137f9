"""`calibrate`: fit a rig to measurements, and write it as a new rig file."""

import argparse

from mouse_arm.cli.options import arguments
from mouse_arm.cli.workflows import calibrate_arm, calibrate_surface
from mouse_arm.errors import InputError
from mouse_arm.rig.load import load_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    add = parser.add_argument
    rig_file = arguments.new_file("YAML")
    add("--out", type=rig_file, required=True, metavar="FILE", help="the new rig file")
    arguments.add_json(parser)
    calibrate_arm.add_arguments(parser)
    calibrate_surface.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    if rig.arm and (args.loops or args.distance or args.partial or args.deltas is not None):
        raise InputError(
            f"{rig.path}: is an arm, which is calibrated without logs. Leave them out."
        )
    if not rig.arm and (args.joint or args.hardware == "real"):
        raise InputError(
            f"{rig.path}: is calibrated from logs, with --loops. "
            "Leave out --joint and --hardware, which are for an arm."
        )
    return calibrate_arm.run(rig, args) if rig.arm else calibrate_surface.run(rig, args)
