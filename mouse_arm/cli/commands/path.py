"""`path`: follow straight lines with the tool, and plot the joints."""

import argparse
from functools import partial

import numpy as np

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text import arm as text
from mouse_arm.cli.text.output import number_table, picture_path, print_json, results, save_picture
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.kinematics import Arm, JointPath, PathError, pose_from_xyz_rpy
from mouse_arm.kinematics.transforms import Array
from mouse_arm.rig.load import load_rig
from mouse_arm.units import LENGTH, SPEED, TIME

_EXAMPLE = (
    "An L with a level tool: mouse-arm path ksr10 --xyz 250mm 0 130mm "
    "--by 0 0 -60mm --by 0 30mm 0 --pitch 0 --plot path.png"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"{text.UNITS_HELP} {_EXAMPLE}"
    arguments.add_rig(parser)
    start = parser.add_mutually_exclusive_group(required=True).add_argument
    start("--xyz", nargs="+", metavar="LENGTH", help="where the tool starts, as x y z")
    start("--start", nargs="+", metavar="Q", help="or the joint positions to start from")
    add = parser.add_argument
    line = partial(add, nargs="+", action=_AddLine, dest="lines", default=[], metavar="LENGTH")
    line("--to", help="a line to x y z; give --to and --by as often as needed")
    line("--by", help="a line that moves the tool by x y z")
    text.add_orientation(parser)
    add("--speed", nargs="+", default=["10mm/s"], help="of the tool; default: 10mm/s")
    add("--step", nargs="+", default=["0.25s"], metavar="TIME", help="default: 0.25s")
    add("--plot", type=picture_path, metavar="FILE", help="draw joint positions and velocities")
    arguments.add_json(parser)


class _AddLine(argparse.Action):
    """Keeps `--to` and `--by` in one list, in the order given."""

    def __call__(
        self, _: object, args: argparse.Namespace, words: object, option: str | None = None
    ) -> None:
        args.lines = [*args.lines, (option, words)]


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    arm = rig.require_arm()
    path = _plan(arm, args)
    tool = arm.fk(path.positions)[:, :3, 3]
    if args.plot:
        from mouse_arm.cli.plots.path import draw_path

        save_picture(draw_path(rig.name, arm, path), args.plot)
    if args.json:
        samples = {name: values.tolist() for name, values in path._asdict().items()}
        print_json({"ok": True, "joints": arm.names, **samples, "xyz": tool.tolist()})
    else:
        _print_summary(arm, path, tool)
    return 0


def _plan(arm: Arm, args: argparse.Namespace) -> JointPath:
    """Plan from `--start`, or else on the first IK branch at `--xyz` that completes the path."""
    if not args.lines:
        raise InputError("mouse-arm path: there is no line. Add --to X Y Z or --by X Y Z.")
    aim = text.read_aim(args)
    rpy = args.rpy and text.read_rpy(args.rpy)
    speed = text.read_one(args.speed, SPEED, "--speed")
    step = text.read_one(args.step, TIME, "--step")
    if args.start:
        starts = [np.array(text.read_joints(arm, args.start, "--start"))]
        corners = [arm.fk(starts[0])[:3, 3]]
    else:
        corners = [np.array(text.read_position(args.xyz, "--xyz"))]
    for option, words in args.lines:
        origin = corners[-1] if option == "--by" else np.zeros(3)
        corners.append(origin + text.read_position(words, option))
    first, *targets = (pose_from_xyz_rpy(xyz, rpy) if rpy else xyz for xyz in corners)
    if args.xyz:
        found = arm.ik(first, **aim)
        if not found:
            raise MouseArmError(f"--xyz: {found.message}")
        starts = found.solutions

    refusals = []
    for start in starts:
        try:
            return arm.path(start, targets, speed, step=step, **aim)
        except PathError as refusal:
            refusals.append(refusal)
    raise max(refusals, key=lambda refusal: refusal.distance)


def _print_summary(arm: Arm, path: JointPath, tool: Array) -> None:
    length = float(np.linalg.norm(np.diff(tool, axis=0), axis=1).sum())
    results.print(f"{LENGTH.show(length)} in {path.times[-1]:.2f} s, {len(path.times)} samples.\n")
    table = number_table("", arm.names)
    q = path.positions
    for label, row in (("start", q[0]), ("end", q[-1]), ("least", q.min(0)), ("most", q.max(0))):
        table.add_row(label, *text.show_joints(arm, row))
    fastest = zip(arm.joints, np.abs(path.velocities).max(axis=0), strict=True)
    table.add_row("top speed", *(joint.speed_dimension.show(top, 2) for joint, top in fastest))
    results.print(table)
