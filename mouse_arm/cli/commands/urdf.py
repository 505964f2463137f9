"""`urdf`: print an arm's URDF."""

import argparse

from mouse_arm.cli.options.arguments import add_rig
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.rig.load import load_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_rig(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    print(arm_urdf(rig.require_arm(), rig.name), end="")
    return 0
