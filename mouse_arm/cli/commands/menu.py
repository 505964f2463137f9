"""`menu`: drive an arm from the keyboard, in a terminal."""

import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryFile
from typing import IO, TYPE_CHECKING

from mouse_arm import interrupts
from mouse_arm.cli.options import arguments
from mouse_arm.cli.options.recording import add_record
from mouse_arm.cli.text.output import progress, results
from mouse_arm.cli.tui.keyboard import keyboard
from mouse_arm.cli.tui.screen import screen
from mouse_arm.errors import InputError
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.robot.connection import check_namespace, require_motors
from mouse_arm.ros.build_interfaces import enter_ros_environment
from mouse_arm.ros.sources import BUILT_IN, check_hardware
from mouse_arm.ros.startup.domain import loopback_settings

if TYPE_CHECKING:
    from mouse_arm.robot.remote.arm import RosLink

_SEARCH_TIME = 15.0  # s
_ERRORS = 2  # the descriptor


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument(
        "--attach",
        nargs="?",
        const="/",
        metavar="NAMESPACE",
        help="drive the nodes that `up` or the launch file has started; else it starts its own",
    )
    arguments.add_hardware(parser)
    arguments.add_physics(parser)
    arguments.add_seed(parser)
    add_record(parser)
    parser.set_defaults(hardware=None)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    _check(rig, args)
    args.hardware = args.hardware or "sim"
    source = "" if args.attach else check_hardware(rig, args.hardware, physics=args.physics)
    enter_ros_environment()
    from mouse_arm.cli.tui.loop import Menu

    progress.print(f"Starting {rig.name} on {source}" if source else "Looking for the arm's nodes")
    with suppress(interrupts.Interrupted), interrupts.deferred(), _connect(rig, args) as link:
        menu, stopped = None, False
        try:
            with keyboard() as keys, screen() as view:
                menu = Menu(rig, link, keys, view)
                try:
                    menu.run()
                finally:  # before the terminal is restored, which may have to wait for it
                    if menu.doing:
                        link.request_stop()
                        stopped = link.confirm_stop()
        finally:
            if menu and menu.doing:
                _tell("The arm is stopped." if stopped else "The arm did not answer the stop!")
    return 0


def _check(rig: Rig, args: argparse.Namespace) -> None:
    require_motors(rig)
    for_own_nodes = args.hardware or args.physics != BUILT_IN or args.seed or args.record
    if args.attach is not None and for_own_nodes:
        raise InputError(
            "--attach starts no nodes. Leave out --hardware, --physics, --seed and --record."
        )
    check_namespace(args.attach or "")
    if not (sys.stdin.isatty() and sys.stdout.isatty()) or results.is_dumb_terminal:
        raise InputError("The menu needs a terminal. Over SSH, use ssh -t.")


@contextmanager
def _connect(rig: Rig, args: argparse.Namespace) -> Iterator["RosLink"]:
    from mouse_arm.robot.remote.arm import RosLink
    from mouse_arm.robot.remote.own_nodes import link_to_own_nodes
    from mouse_arm.ros.client import client_node

    with ExitStack() as stack:
        if args.attach:
            for variable, value in loopback_settings().items():
                os.environ.setdefault(variable, value)
            node = stack.enter_context(client_node("menu", check_namespace(args.attach)))
            link = RosLink(rig, node, keep_alive=True)
            link.connect(_SEARCH_TIME)
        else:
            with _errors_to(stack.enter_context(_held_log())):
                nodes = link_to_own_nodes(
                    rig, args.seed, args.hardware, args.record, "menu", args.physics
                )
                link = stack.enter_context(nodes)
        yield link


@contextmanager
def _held_log() -> Iterator[IO[bytes]]:
    """What the nodes say would be lost under the menu's screen, so it is shown afterwards."""
    with TemporaryFile() as log:
        try:
            yield log
        finally:
            log.seek(0)
            for line in log.read().decode(errors="replace").splitlines():
                _tell(line)


@contextmanager
def _errors_to(log: IO[bytes]) -> Iterator[None]:
    """For the processes that are started in this block."""
    ours = os.dup(_ERRORS)
    os.dup2(log.fileno(), _ERRORS)
    try:
        yield
    finally:
        os.dup2(ours, _ERRORS)
        os.close(ours)


def _tell(text: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        os.write(_ERRORS, f"{text}\n".encode())
