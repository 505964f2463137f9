"""`calibrate` for an arm: move each joint in turn, with a person who watches and measures."""

import argparse
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.calibration.arm.jogger import Jogger
from mouse_arm.calibration.arm.procedure import JointFailed, JointProcedure
from mouse_arm.calibration.arm.result import JointCalibration, with_calibration
from mouse_arm.cli.options import arguments
from mouse_arm.cli.text import arm_calibration_report
from mouse_arm.cli.text.output import print_json, progress
from mouse_arm.cli.text.prompts import Terminal
from mouse_arm.errors import InputError, MouseArmError, suggest
from mouse_arm.files import check_new, writing
from mouse_arm.hardware.opening import open_devices
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.rig.editing.edit import RigText
from mouse_arm.rig.load import Rig
from mouse_arm.sim.arm.as_built import as_built
from mouse_arm.sim.arm.assembly import SimulatedArm

_PERIOD = 0.01  # s between samples
_OPENINGS = {
    "real": "Calibrating {} on real hardware. Nothing moves until you answer, and Ctrl-C stops it."
    "\nClear the arm's way, and keep a hand on the button that cuts motor power."
    "\nNothing holds a joint between moves, so support an arm that sinks under its weight.",
    "sim": "Rehearsing {} on simulated hardware, which differs from the rig as a real arm would."
    "\nThe simulator says what you would see. For your own arm, add --hardware real.",
}
_HEADINGS = {
    "real": "# Calibrated on real hardware by mouse-arm calibrate: {}.\n",
    "sim": "# A rehearsal of mouse-arm calibrate. These joints fit no real arm: {}.\n",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_hardware(parser)
    arguments.add_seed(parser)
    add = parser.add_argument
    only = "of an arm: only these, in this order"
    add("--joint", nargs="+", action="extend", default=[], metavar="NAME", help=only)


def run(rig: Rig, args: argparse.Namespace) -> int:
    drivetrain = _usable_drivetrain(rig, args.hardware)
    axes = _chosen_axes(drivetrain, args.joint)
    check_new(args.out)
    record = _Record(RigText.read(rig.path), args.out, _HEADINGS[args.hardware])
    try:
        with interrupts.deferred(), _jogger(drivetrain, args) as (jogger, terminal):
            progress.print(_OPENINGS[args.hardware].format(rig.name))
            for axis in axes:
                record.add(JointProcedure(rig.require_arm(), drivetrain, axis, jogger, terminal))
    except MouseArmError as error:
        record.problems.append(str(error))

    if not record.joints and not record.problems:
        record.problems.append("No joint was calibrated.")
    if args.json:
        joints = {it.axis.name: arm_calibration_report.as_json(it) for it in record.joints}
        outcome = {"ok": not record.problems, "message": " ".join(record.problems)}
        print_json({**outcome, "hardware": args.hardware, "joints": joints})
    elif record.joints:
        arm_calibration_report.show(record.joints, args.hardware)
    for problem in record.problems:
        progress.print(problem)
    progress.print(f"Wrote {args.out}, with {record.names}." if record.joints else "Wrote nothing.")
    return 1 if record.problems else 0


class _Record:
    """Writes the rig after every joint, so that a later failure loses none."""

    def __init__(self, rig: RigText, out: Path, heading: str) -> None:
        self.joints: list[JointCalibration] = []
        self.problems: list[str] = []
        self._rig, self._out, self._heading = rig, out, heading

    @property
    def names(self) -> str:
        return ", ".join(found.axis.name for found in self.joints)

    def add(self, procedure: JointProcedure) -> None:
        try:
            if found := procedure.run():
                self._write(found)
        except JointFailed as error:
            progress.print(str(error), style="red")
            self.problems.append(str(error))

    def _write(self, found: JointCalibration) -> None:
        try:
            rig = with_calibration(self._rig, found)
        except InputError as error:
            raise JointFailed(f"With what was measured, the rig would not load: {error}") from None
        heading = self._heading.format(f"{self.names}, {found.axis.name}".lstrip(", "))
        with writing(self._out) as file:
            file.write((heading + rig.text).encode())
        self._rig = rig
        self.joints.append(found)


def _usable_drivetrain(rig: Rig, hardware: str) -> Drivetrain:
    if not rig.drivetrain:
        raise InputError(f'{rig.path}: has no "wiring" section to calibrate. Add one.')
    if rig.drivetrain.devices[0].RECORDED:
        raise InputError(f"{rig.path}: plays a recording. Wire it to a device to calibrate it.")
    if hardware == "sim" and not rig.drivetrain.has_motors:
        raise InputError(f"{rig.path}: has no motors to simulate. Use --hardware real.")
    return rig.drivetrain


def _chosen_axes(drivetrain: Drivetrain, names: list[str]) -> list[Axis]:
    axes = {axis.name: axis for axis in drivetrain.axes}
    for name in names:
        if name not in axes:
            raise InputError(f'--joint: there is no joint "{name}". {suggest(name, axes)}')
    return [axes[name] for name in dict.fromkeys(names or axes)]


@contextmanager
def _jogger(drivetrain: Drivetrain, args: argparse.Namespace) -> Iterator[tuple[Jogger, Terminal]]:
    if args.hardware == "real":
        with closing(open_devices(drivetrain)) as device:
            jogger = Jogger(device, partial(time.sleep, _PERIOD))
            for note in device.notes.values():
                progress.print(f"Warning: {note}", style="yellow")
            yield jogger, Terminal(jogger.sample)
        return
    middles = {axis.name: sum(axis.joint.limits) / 2 for axis in drivetrain.axes}
    arm = SimulatedArm(as_built(drivetrain, args.seed), args.seed, middles)
    jogger = Jogger(arm.device, lambda: arm.advance(arm.plant.now + _PERIOD))
    yield jogger, Terminal(_idle, _SimulatedObserver(arm).remark)


def _idle() -> None:
    time.sleep(_PERIOD)
    interrupts.check()


class _SimulatedObserver:
    """Reports the simulated joints' real motion, in place of the operator's own measurement."""

    def __init__(self, arm: SimulatedArm) -> None:
        self._plant = arm.plant
        self._seen = arm.plant.positions()

    def remark(self) -> str:
        before, self._seen = self._seen, self._plant.positions()
        return "\n".join(
            f"  Simulator: {axis.name} went from {axis.joint.dimension.show(before[axis.name])} "
            f"to {axis.joint.dimension.show(self._seen[axis.name])}."
            for axis in self._plant.drivetrain.axes
            if self._seen[axis.name] != before[axis.name]
        )
