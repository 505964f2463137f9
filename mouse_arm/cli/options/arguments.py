"""The arguments that several commands take."""

import argparse
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Literal

from mouse_arm.errors import InputError
from mouse_arm.files import check_ending, check_new
from mouse_arm.units import Dimension, parse_quantity


def add_rig(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rig", metavar="RIG", help="a rig file, or a bundled rig's name")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=_seed, default=0, metavar="N", help="of the simulator's random variations"
    )


def add_hardware(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--hardware", choices=["sim", "real"], default="sim", help="default: sim")


def add_physics(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--physics",
        choices=["builtin", "mujoco"],
        default="builtin",
        help="what moves a simulated arm; default: builtin",
    )


def add_direct(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--direct",
        action="store_true",
        help="without ROS, in one loop; the simulator then runs in virtual time",
    )


def add_log_kind(parser: argparse.ArgumentParser) -> None:
    """Add `--deltas` and `--totals`, which set `deltas` to True or False from None."""
    add = partial(parser.add_mutually_exclusive_group().add_argument, dest="deltas", default=None)
    add("--deltas", action="store_true", help="rows hold changes, not running totals")
    totals = "rows hold running totals, even if they look like changes"
    add("--totals", action="store_false", help=totals)


@contextmanager
def refusing_argument() -> Iterator[None]:
    """Keep an `InputError`'s message, which argparse would replace when a `type` raises it."""
    try:
        yield
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None


def quantity(dimension: Dimension) -> Callable[[str], float]:
    """An argparse `type` that reads a bare SI number or a number with a unit."""

    def parse(text: str) -> float:
        with refusing_argument():
            return parse_quantity(text, dimension)

    return parse


def new_file(content: Literal["CSV", "YAML"], otherwise: str = "") -> Callable[[str], Path]:
    """An argparse `type` for a file that must not exist yet, nor be named like another format."""

    def parse(text: str) -> Path:
        with refusing_argument():
            check_new(Path(text))
            check_ending(Path(text), content, otherwise)
        return Path(text)

    return parse


def _seed(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of up to nine digits')
    return int(text)
