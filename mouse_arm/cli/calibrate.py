"""`calibrate`: fit a rig to measurements, and write it as a new rig file."""

import argparse
from pathlib import Path

from mouse_arm.cli import arguments, surface_calibration
from mouse_arm.rig.reader import load_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="the new rig file")
    arguments.add_json(parser)
    surface_calibration.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    return surface_calibration.run(load_rig(args.rig), args)
