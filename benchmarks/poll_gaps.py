"""Poll gaps measured on this machine while it is busy, replayed into the simulated arm."""

import multiprocessing
import os
import select
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy as np
from rich.console import Console
from rich.table import Table

from mouse_arm.hardware.parallel_port.driver import request_real_time
from mouse_arm.hardware.parallel_port.polling import MOVING_PAUSE
from mouse_arm.hardware.pinout import Quadrature
from mouse_arm.messages.lease import LONGEST_LEASE, Lease
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.rig.load import load_rig
from mouse_arm.sim.arm.assembly import SimulatedArm
from mouse_arm.sim.devices.connector import Connector
from mouse_arm.sim.devices.parallel_port import PolledPort

MEASURING_TIME = 10.0  # s
XOR = load_rig("cylindrical").require_drivetrain()


def a_and_b() -> Drivetrain:
    """The waist and the lift alone, each with both lines."""
    axes = []
    for axis, lines in zip(XOR.axes, (Quadrature(15, 13), Quadrature(12, 10)), strict=False):
        channel = replace(axis.sensor.channel, input=lines)
        axes.append(replace(axis, sensor=replace(axis.sensor, channel=channel)))
    channels = {axis.name: axis.sensor.channel for axis in axes}
    arm = replace(XOR.arm, joints=XOR.arm.joints[: len(axes)])
    return Drivetrain(XOR.devices, channels, tuple(axes), of_arm=arm, simulation=XOR.simulation)


def replay(drivetrain: Drivetrain, gaps: Sequence[float], seed: int) -> list[tuple[float, int]]:
    """Drive every joint at random for as long as `gaps` last.

    Gives for each drive the true error that it added, and what it added to the reported bound.
    The true error comes from the joint's position, which a count resolves to less than 1.
    """
    arm, random, pinout = SimulatedArm(drivetrain, seed), Random(seed), drivetrain.pinouts()[0]
    port = PolledPort(pinout, Connector(arm.plant, pinout), gaps)
    arm.parts, arm.device = [port], port.driver
    results, drive_id, duration = [], 0, sum(gaps)
    while arm.plant.now < duration:
        before, drive_id = _errors_and_bounds(arm), drive_id + 1
        longest = random.choice([0.03, 0.2, 1.0])
        drives = {
            it.name: (random.choice([1, -1]), random.uniform(0, longest)) for it in drivetrain.axes
        }
        rests_at = np.inf
        while (counts := arm.counts()).time < rests_at:
            deadline = counts.time + LONGEST_LEASE
            arm.device.command(
                [
                    Lease(name, drive_id, effort, counts.epoch, deadline, pulse=pulse)
                    for name, (effort, pulse) in drives.items()
                ]
            )
            if port.driver.next_due() == np.inf:
                rests_at = min(rests_at, counts.time + 0.2)
            arm.advance(arm.plant.now + 0.01)
        arm.device.reset()  # a gap may have outlasted a lease
        for (error, bound), after in zip(before, _errors_and_bounds(arm), strict=True):
            results.append((abs(after[0] - error), after[1] - bound))
    return results


def measure_gaps(real_time: bool, seconds: float = MEASURING_TIME) -> list[float]:
    """Of a process that sleeps between polls as the loop does. Empty if it gets no priority."""
    with _busy_cores(), multiprocessing.Pool(1) as pool:
        return pool.apply(_poll, (real_time, seconds))


def main() -> bool:
    table = Table("priority", "median", "longest", "lines", "drives", "outside", "true", "bound")
    table.caption = (
        "Gaps in ms, measured beside two busy processes a core. Simulated drives, those whose "
        "error left the bound, and the sums of errors and of bounds in counts."
    )
    met = True
    for name, real_time in (("ordinary", False), ("real-time", True)):
        if not (gaps := measure_gaps(real_time)):
            print("No real-time priority is to be had here.")
            continue
        for lines, drivetrain in (("XOR", XOR), ("A/B", a_and_b())):
            errors, bounds = np.vstack([replay(drivetrain, gaps, seed) for seed in range(3)]).T
            outside = int((errors >= bounds + 1).sum())
            figures = (len(errors), outside, np.floor(errors).sum(), bounds.sum())
            times = (f"{gap * 1000:.2f}" for gap in (np.median(gaps), max(gaps)))
            table.add_row(name, *times, lines, *(f"{figure:.0f}" for figure in figures))
            met &= outside == 0
    Console().print(table)
    return met


def _errors_and_bounds(arm: SimulatedArm) -> list[tuple[float, int]]:
    counts, true = arm.counts(), arm.plant.positions()
    return [
        (total - axis.total(true[axis.name]), lost)
        for axis, total, lost in zip(
            arm.plant.drivetrain.axes, counts.totals, counts.lost, strict=True
        )
    ]


def _poll(real_time: bool, seconds: float) -> list[float]:
    if not request_real_time() and real_time:
        return []
    if not real_time:
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    times = [time.monotonic()]
    while times[-1] < times[0] + seconds:
        select.select((), (), (), MOVING_PAUSE)
        times.append(time.monotonic())
    return [later - earlier for earlier, later in pairwise(times)]


@contextmanager
def _busy_cores() -> Iterator[None]:
    spin = "import os\nparent = os.getppid()\nwhile os.getppid() == parent: sum(range(10**6))"
    with ExitStack() as stack:
        for _ in range(2 * len(os.sched_getaffinity(0))):
            process = subprocess.Popen([sys.executable, "-c", spin], start_new_session=True)
            stack.enter_context(process)
            stack.callback(process.kill)
        yield
