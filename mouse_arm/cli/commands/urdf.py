"""`urdf`: print an arm's URDF."""

import argparse

from mouse_arm.cli.options.arguments import add_rig
from mouse_arm.rig.load import load_rig


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_rig(parser)


def run(args: argparse.Namespace) -> int:
    print(load_rig(args.rig).urdf(), end="")
    return 0
