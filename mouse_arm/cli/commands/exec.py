"""`exec`: run a program in an environment with ROS and mouse_arm_interfaces."""

import argparse
import os
import signal
import sys

from mouse_arm.errors import InputError
from mouse_arm.ros.build_interfaces import has_ros, how_to_get_ros, ros_environment


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("command", metavar="CMD", nargs=argparse.REMAINDER)


def run(args: argparse.Namespace) -> int:
    if not args.command or not args.command[0]:
        raise InputError("mouse-arm exec: name a program, as in: exec python my_node.py")
    if not has_ros():
        print(f"{how_to_get_ros()} Running {args.command[0]} without it.", file=sys.stderr)
    environment = ros_environment() if has_ros() else os.environ
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that is inherited
    try:
        os.execvpe(args.command[0], args.command, environment)
    except OSError as error:
        raise InputError(f"{args.command[0]}: cannot be run: {error.strerror}.") from None
