"""`fk`: where the tool is, for given joint positions."""

import argparse

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.arm import UNITS_HELP, read_joints
from mouse_arm.cli.text.output import print_json, results
from mouse_arm.kinematics import rpy_from_pose
from mouse_arm.kinematics.result import limits_warning
from mouse_arm.rig.load import load_rig
from mouse_arm.units import ANGLE, LENGTH, NUMBER


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = UNITS_HELP
    arguments.add_rig(parser)
    parser.add_argument("q", nargs="+", metavar="Q", help="each joint's position, from the base")
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    arm = load_rig(args.rig).require_arm()
    q = read_joints(arm, args.q, "joint positions")
    pose, mobility, warning = arm.fk(q), arm.mobility(q), limits_warning(arm.joints, q)
    xyz, rpy, approach = pose[:3, 3].tolist(), rpy_from_pose(pose), pose[:3, 2].tolist()
    if args.json:
        pose_fields = {"xyz": xyz, "rpy": rpy, "approach": approach}
        print_json({"ok": True, **pose_fields, **mobility._asdict(), "message": warning})
        return 0

    rows = (("xyz", xyz, LENGTH), ("rpy", rpy, ANGLE), ("approach", approach, NUMBER))
    for label, values, dimension in rows:
        results.print(f"{label:<8}" + "".join(f"{dimension.show(v, 3):>14}" for v in values))
    state = "singular" if mobility.singular else f"margin {mobility.margin:.3g} from a singularity"
    results.print(f"Rank {mobility.rank} of {mobility.freedoms}: {state}. {warning}".rstrip())
    return 0
