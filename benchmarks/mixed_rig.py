"""What it costs in accuracy to have a joint's sensor on another device than its motor."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.accuracy import scored_reports, table_4_plan
from mouse_arm.files import share_folder
from mouse_arm.hardware.pinout import MouseAxis
from mouse_arm.hardware.usb_mouse.entry import UsbMouse
from mouse_arm.messages.lease import LONGEST_LEASE, Lease
from mouse_arm.rig.drivetrain import Channel, Drivetrain
from mouse_arm.rig.load import load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.robot.runner import StepReport
from mouse_arm.sim.arm.assembly import SimulatedArm

SEEDS = 3
PORT = load_rig("cylindrical").require_drivetrain()
BOARD = load_rig(share_folder() / "config/examples/cylindrical_arduino.yaml").require_drivetrain()


def with_mice(drivetrain: Drivetrain) -> Drivetrain:
    """A USB mouse on every joint, with the counts of the sensor that it replaces."""
    mice, axes = [], []
    for index, axis in enumerate(drivetrain.axes):
        mice.append(UsbMouse(f"{axis.name} mouse", Path(axis.name)))
        channel = Channel(mice[-1].name, MouseAxis("xy"[index % 2], reversed=index > 1))
        axes.append(replace(axis, sensor=replace(axis.sensor, channel=channel)))
    channels = {axis.name: axis.sensor.channel for axis in axes}
    return replace(
        drivetrain, devices=(*drivetrain.devices, *mice), channels=channels, axes=tuple(axes)
    )


def figures(reports: list[StepReport], drivetrain: Drivetrain) -> tuple[float, ...]:
    """The largest sensed and true errors in counts, and the mean closures and seconds."""
    errors = np.abs([report.errors(axis) for report in reports for axis in drivetrain.axes])
    costs = np.mean([(report.outcome.closures, report.seconds) for report in reports], axis=0)
    return (*errors.max(axis=0), *costs)


def cutoff_misses(drivetrain: Drivetrain, seed: int, drives: int = 40) -> list[float]:
    """Counts by which the lift had truly passed its cut-off when its relay was told to open."""
    arm, lift, misses = SimulatedArm(drivetrain, seed), drivetrain.axes[1], []
    # A simulated board is set up in no time, which misleads the driver about its clock at first.
    for tick in range(1, 151):
        arm.advance(tick * 0.01)
        arm.counts()
    for drive_id in range(1, drives + 1):
        cutoff, outputs, track = arm.counts().totals[1] + 100 + drive_id, [], []
        for tick in range(500):
            arm.advance(arm.plant.now + 0.001)
            track.append((arm.plant.now, lift.total(arm.plant.positions()["lift"])))
            if tick % 10 == 0:
                counts = arm.counts()
                deadline = counts.time + LONGEST_LEASE
                arm.device.command([Lease("lift", drive_id, 1, counts.epoch, deadline, cutoff)])
                outputs += arm.device.take_changes()
        opened_at = outputs[-1].motors[1].opened_at  # a simulated device starts with its plant
        misses.append(float(np.interp(opened_at, *np.transpose(track))) - cutoff)
    return misses


def main() -> bool:
    table = Table("relays", "sensors", "cut-off", "sensed", "true", "closures", "s")
    table.caption = (
        "Simulated, in counts. How far past its cut-off the lift was switched off at 590 counts a "
        "second. Then Table 4's largest errors, and the means for a move."
    )
    met = True
    for name, own in (("port", PORT), ("board", BOARD)):
        for sensors, drivetrain in (("its own", own), ("USB mice", with_mice(own))):
            robots = (SimulatedLink(drivetrain, seed) for seed in range(SEEDS))
            reports = [it for robot in robots for it in scored_reports(table_4_plan(), robot)]
            found = figures(reports, drivetrain)
            misses = [miss for seed in range(SEEDS) for miss in cutoff_misses(drivetrain, seed)]
            spread = f"{min(misses):+.1f} to {max(misses):+.1f}"
            table.add_row(name, sensors, spread, *(f"{value:.2f}" for value in found))
            met &= bool(found[0] <= 1 and found[1] <= 2)
    Console().print(table)
    return met
