"""Parses and formats the joint vectors and tool targets of the arm's commands."""

import argparse
import re
from collections.abc import Iterable, Sequence
from typing import Any

from mouse_arm.errors import InputError
from mouse_arm.kinematics import Arm
from mouse_arm.units import ANGLE, LENGTH, NUMBER, Dimension, parse_quantity

UNITS_HELP = "Write units, as in 30deg or -120mm. A bare number is in radians or metres."

_UNIT = re.compile(r"(?!pi|nan|inf)[a-zµ°/]+", re.IGNORECASE)


def read_joints(arm: Arm, words: Sequence[str], what: str) -> list[float]:
    return _read(words, {joint.name: joint.dimension for joint in arm.joints}, what)


def read_position(words: Sequence[str], what: str) -> list[float]:
    return _read(words, dict.fromkeys("xyz", LENGTH), what)


def read_rpy(words: Sequence[str]) -> list[float]:
    return _read(words, dict.fromkeys(("roll", "pitch", "yaw"), ANGLE), "--rpy")


def read_one(words: Sequence[str], dimension: Dimension, what: str) -> float:
    return _read(words, {dimension.name: dimension}, what)[0]


def _read(words: Sequence[str], dimensions: dict[str, Dimension], what: str) -> list[float]:
    texts: list[str] = []
    for word in words:
        if texts and _UNIT.fullmatch(word):  # the shell has split `30 deg` in two
            texts[-1] += f" {word}"
        else:
            texts.append(word.removesuffix(","))
    if len(texts) != len(dimensions):
        raise InputError(
            f"{what}: expected {len(dimensions)} ({', '.join(dimensions)}), but got {len(texts)}. "
            "Put a space between values."
        )
    values = []
    for text, (name, dimension) in zip(texts, dimensions.items(), strict=True):
        try:
            values.append(parse_quantity(text, dimension))
        except InputError as error:
            raise InputError(f"{what}, {name}: {error}") from None
    return values


def add_orientation(parser: argparse.ArgumentParser) -> None:
    """Add the mutually exclusive `--rpy`, `--approach` and `--pitch`."""
    add = parser.add_mutually_exclusive_group().add_argument
    add("--rpy", nargs="+", metavar="ANGLE", help="the tool's roll, pitch and yaw, as in URDF")
    add("--approach", nargs="+", metavar="N", help="only its z axis, as x y z; 0 0 -1 is down")
    add("--pitch", nargs="+", metavar="ANGLE", help="only that axis's elevation; 0 is level")


def read_aim(args: argparse.Namespace) -> dict[str, Any]:
    """`--approach` or `--pitch`, as a keyword argument of `Arm.ik` and `Arm.path`."""
    if args.approach:
        return {"approach": _read(args.approach, dict.fromkeys("xyz", NUMBER), "--approach")}
    return {"pitch": read_one(args.pitch, ANGLE, "--pitch")} if args.pitch else {}


def show_joints(arm: Arm, q: Iterable[float]) -> list[str]:
    return [joint.dimension.show(value, 3) for joint, value in zip(arm.joints, q, strict=True)]
