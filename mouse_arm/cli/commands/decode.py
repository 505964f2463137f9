"""`decode`: count the quadrature steps in a logic-analyser capture."""

import argparse
from pathlib import Path

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import print_json, results
from mouse_arm.errors import InputError
from mouse_arm.hardware.capture.sigrok import open_capture
from mouse_arm.sensing.quadrature import QuadratureCounter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("capture", metavar="CAPTURE", type=Path, help="a sigrok .sr file")
    parser.add_argument("--a", required=True, metavar="CHANNEL", help="the channel of line A")
    parser.add_argument("--b", required=True, metavar="CHANNEL", help="the channel of line B")
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    capture = open_capture(args.capture)
    if capture.bit(args.a) == capture.bit(args.b):
        raise InputError(f'--a and --b are both "{args.a}". Name the two lines of one axis.')
    transitions = capture.transitions([args.a, args.b])
    _, levels = next(transitions)
    counter = QuadratureCounter(levels & 1, levels >> 1)
    for time, levels in transitions:
        counter.update(levels & 1, levels >> 1, time)

    if args.json:
        print_json({"net": counter.total, "edges": counter.edges, "illegal": counter.lost})
    else:
        results.print(f"net      {counter.total:>7}  counts")
        results.print(f"edges    {counter.edges:>7}  steps either way")
        results.print(f"illegal  {counter.lost:>7}  both lines changed at once: a lost step")
    return 0
