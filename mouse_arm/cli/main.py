"""Picks the command, runs it, and turns its errors into a message and an exit code.

A command is a module with `add_arguments(parser)` and `run(args) -> int`. Only the chosen one is
imported, which keeps the start quick.
"""

import argparse
import errno
import io
import json
import os
import re
import sys
from importlib import import_module
from typing import NoReturn

from mouse_arm import interrupts
from mouse_arm.errors import InputError, MouseArmError, suggest
from mouse_arm.files import package_version

COMMANDS = {
    "demo": "watch a bundled rig at work on the simulator",
    "new": "write a commented rig or task to start from",
    "up": "start a rig's nodes and leave them running",
    "run": "check a task, then run it",
    "menu": "drive an arm from the keyboard, in a terminal",
    "fk": "where the tool is, for given joint positions",
    "ik": "the joint positions that reach a target",
    "path": "follow straight lines with the tool, and plot the joints",
    "describe": "what an arm can reach, or what a sensor layout can see",
    "urdf": "print an arm's URDF",
    "decode": "count the quadrature steps in a logic-analyser capture",
    "record": "write a rig's counts to a recording or a count log, without ROS",
    "plot": "draw a recording",
    "export": "write a recording's counts or joint states as CSV",
    "track": "turn a recording or a count log into the pose of a ball or a floor robot",
    "calibrate": "measure an arm's joints, or fit sensor geometry to logs of closed loops",
    "doctor": "check a rig's devices and the ROS set-up, moving nothing",
    "wiring": "print what goes to which pin",
    "identify": "find which mouse is which, as you move each by hand",
    "firmware": "build the Arduino firmware, and print the upload command",
    "exec": "run a program with ROS and mouse_arm_interfaces at hand",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, command: str) -> None:
        super().__init__(f"mouse-arm {command}", description=COMMANDS[command], allow_abbrev=False)
        # argparse would take -90deg, -1e-3 and -pi/2 for options.
        self._negative_number_matcher = re.compile(r"-(\.?\d|pi|π)")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}. See {self.prog} --help.")


def main() -> int:
    words = sys.argv[1:]
    # Ctrl-C is the normal end of `up`. For any other command it is a failure.
    interrupts.exit_quietly(0 if words[:1] == ["up"] else 1)
    if sys.stdout is None:  # it was closed
        sys.stdout = io.TextIOWrapper(io.FileIO(os.devnull, "w"))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Not every locale has a degree sign, and a file's name need not be text.
        sys.stdout.reconfigure(errors="replace")
    try:
        code = _run_and_report(words)
        sys.stdout.flush()
        return code
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            print(f"{error.filename or 'The output'}: {error.strerror}.", file=sys.stderr)
        elif error.errno != errno.EPIPE:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _run_and_report(words: list[str]) -> int:
    try:
        return _run(words)
    except MouseArmError as error:
        print(error, file=sys.stderr)
        if "--json" in words:
            print(json.dumps({"ok": False, "message": str(error)}))
        return error.exit_code


def _run(words: list[str]) -> int:
    if not words or words[0] in ("-h", "--help", "help"):
        print("usage: mouse-arm COMMAND [--help] ...\n       mouse-arm --version\n")
        for name, summary in COMMANDS.items():
            print(f"  {name:<11}{summary}")
        return 0
    name = words[0]
    if name == "--version":
        print(f"mouse-arm {package_version()}")
        return 0
    if name not in COMMANDS:
        raise InputError(f'mouse-arm: unknown command "{name}". {suggest(name, COMMANDS)}')
    command = import_module(f"mouse_arm.cli.commands.{name}")
    parser = _Parser(name)
    command.add_arguments(parser)
    return int(command.run(parser.parse_args(words[1:])))
