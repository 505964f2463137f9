"""`ik`: the joint positions that reach a target."""

import argparse
import math

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text import arm as text
from mouse_arm.cli.text.output import number_table, print_json, progress, results
from mouse_arm.kinematics import Arm, IKResult, pose_from_xyz_rpy
from mouse_arm.rig.load import load_rig
from mouse_arm.units import ANGLE, LENGTH

_TOLERANCES = {"position_tolerance": LENGTH, "orientation_tolerance": ANGLE}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = text.UNITS_HELP
    arguments.add_rig(parser)
    add = parser.add_argument
    add("--xyz", nargs="+", required=True, metavar="LENGTH", help="the tool's x y z in base_link")
    text.add_orientation(parser)
    add("--seed", nargs="+", metavar="Q", help="joint positions to stay near; default: zero")
    add("--position-tolerance", nargs="+", metavar="LENGTH", help="default: 0.1mm")
    add("--orientation-tolerance", nargs="+", metavar="ANGLE", help="default: 0.001rad")
    add("--nearest", action="store_true", help="without a solution, show what comes closest")
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    arm = load_rig(args.rig).require_arm()
    xyz = text.read_position(args.xyz, "--xyz")
    options = text.read_aim(args)
    for name, dimension in _TOLERANCES.items():
        if words := getattr(args, name):
            options[name] = text.read_one(words, dimension, f"--{name.replace('_', '-')}")
    target = pose_from_xyz_rpy(xyz, text.read_rpy(args.rpy)) if args.rpy else xyz
    seed = text.read_joints(arm, args.seed, "--seed") if args.seed else None
    found = arm.ik(target, seed, nearest=args.nearest, **options)
    if not found:
        progress.print(found.message)
    if args.json:
        print_json(_as_json(arm, found))
    elif found or found.nearest is not None:
        _print_table(arm, found, xyz)
    return 0 if found else 1


def _as_json(arm: Arm, found: IKResult) -> dict[str, object]:
    return {
        "ok": bool(found),
        "joints": arm.names,
        "solutions": [q.tolist() for q in found.solutions],
        "reason": found.reason.name,
        "message": found.message,
        "nearest": None if found.nearest is None else found.nearest.tolist(),
    }


def _print_table(arm: Arm, found: IKResult, xyz: list[float]) -> None:
    table = number_table("solution" if found else "", arm.names)
    for number, q in enumerate(found.solutions, 1):
        table.add_row(str(number), *text.show_joints(arm, q))
    if found.nearest is not None:
        distance = math.dist(arm.fk(found.nearest)[:3, 3], xyz)
        label = f"nearest, {LENGTH.show(distance)} away"
        table.add_row(label, *text.show_joints(arm, found.nearest))
    results.print(table)
