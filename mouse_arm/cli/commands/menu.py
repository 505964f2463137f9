"""`menu`: drive an arm from the keyboard, in a terminal."""

import argparse
import os
import re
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
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.ros.build_interfaces import enter_ros_environment
from mouse_arm.ros.sources import check_hardware
from mouse_arm.ros.startup.domain import loopback_settings, private_domain
from mouse_arm.ros.startup.processes import NodeProcesses, running_nodes

if TYPE_CHECKING:
    from mouse_arm.ros.clients.operator import OperatorClient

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
    arguments.add_seed(parser)
    add_record(parser)
    parser.set_defaults(hardware=None)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    _check(rig, args)
    args.hardware = args.hardware or "sim"
    source = "" if args.attach else check_hardware(rig, args.hardware)
    enter_ros_environment()
    from mouse_arm.cli.tui.loop import Menu

    progress.print(f"Starting {rig.name} on {source}" if source else "Looking for the arm's nodes")
    with suppress(interrupts.Interrupted), interrupts.deferred(), _connect(rig, args) as client:
        menu, stopped = None, False
        try:
            with keyboard() as keys, screen() as view:
                menu = Menu(rig, client, keys, view)
                try:
                    menu.run()
                finally:  # before the terminal is restored, which may have to wait for it
                    stopped = bool(menu.doing) and client.stop_and_confirm()
        finally:
            if menu and menu.doing:
                _tell("The arm is stopped." if stopped else "The arm did not answer the stop!")
    return 0


def _check(rig: Rig, args: argparse.Namespace) -> None:
    if not rig.require_drivetrain().has_motors:
        raise InputError(f"{rig.path}: its wiring has no motors, so there is nothing to drive.")
    if args.attach is not None and (args.hardware or args.seed or args.record):
        raise InputError("--attach starts no nodes. Leave out --hardware, --seed and --record.")
    if args.attach is not None and not re.fullmatch(
        r"/|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*/?", args.attach, re.ASCII
    ):
        raise InputError(f'--attach: "{args.attach}" is no namespace. Write it like /left.')
    if not (sys.stdin.isatty() and sys.stdout.isatty()) or results.is_dumb_terminal:
        raise InputError("The menu needs a terminal. Over SSH, use ssh -t.")


@contextmanager
def _connect(rig: Rig, args: argparse.Namespace) -> Iterator["OperatorClient"]:
    from mouse_arm.ros.clients.base import client_node
    from mouse_arm.ros.clients.operator import OperatorClient

    with ExitStack() as stack:
        processes = NodeProcesses()
        if args.attach:
            for variable, value in loopback_settings().items():
                os.environ.setdefault(variable, value)
        else:
            stack.enter_context(private_domain())
            parameters = {"hardware": args.hardware, "seed": args.seed, "record": args.record}
            with _errors_to(stack.enter_context(_held_log())):
                processes = stack.enter_context(running_nodes(rig, parameters))
        namespace = "/" + (args.attach or "").strip("/")
        node = stack.enter_context(client_node("menu", namespace))
        client = OperatorClient(node, processes.check)
        if args.attach and not client.find(_SEARCH_TIME):
            raise MouseArmError(
                f"No arm answers at {namespace} in ROS domain {node.context.get_domain_id()}. "
                "Start its nodes, or leave out --attach."
            )
        client.connect()
        if (client.rig_name, tuple(client.positions)) != (rig.name, rig.require_arm().names):
            raise InputError(
                f"The arm that is running is {client.rig_name}, with the joints "
                f"{', '.join(client.positions)}. Name its rig, and not {rig.path}."
            )
        yield client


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
