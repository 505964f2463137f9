"""Mixed rigs on the simulator: USB mice on the joints, and relays on a port or a board."""

import math
from dataclasses import replace

import pytest

from benchmarks.accuracy import random_plan, scored_reports
from benchmarks.mixed_rig import BOARD, PORT, cutoff_misses, figures, with_mice
from mouse_arm.hardware.combination import Combination
from mouse_arm.messages.lease import Lease
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.sim.arm.assembly import SimulatedArm

MIXED = pytest.mark.parametrize(
    "drivetrain", [with_mice(PORT), with_mice(BOARD)], ids=["port", "board"]
)


class Bench(SimulatedArm):
    def __init__(self, drivetrain=None):
        super().__init__(drivetrain or with_mice(PORT), seed=0)
        self.changes = []
        self.run(0.02)

    def lease(self, drive_id=1, effort=1, lasts=0.25, **end):
        counts = self.counts()
        deadline = counts.time + lasts
        self.device.command([Lease("lift", drive_id, effort, counts.epoch, deadline, **end)])

    def run(self, seconds):
        for _ in range(round(seconds / 0.01)):
            self.advance(self.plant.now + 0.01)
            self.counts()
            self.changes += self.device.take_changes()

    @property
    def lift(self):
        return self.changes[-1].motors[1]


@MIXED
def test_moves_end_within_a_count(drivetrain):
    reports = scored_reports(random_plan(6, seed=0, span=0.02), SimulatedLink(drivetrain, 0))
    sensed, true, *_ = figures(reports, drivetrain)
    assert sensed <= 1
    assert true <= 2


@MIXED
def test_a_drive_ends_within_a_few_counts_of_its_cutoff(drivetrain):
    assert max(map(abs, cutoff_misses(drivetrain, seed=1, drives=6))) < 3


@MIXED
@pytest.mark.parametrize("cutoff", [3, 60, -60])
def test_a_drive_ends_at_its_cutoff_with_no_further_message(drivetrain, cutoff):
    bench = Bench(drivetrain)
    bench.lease(effort=math.copysign(1, cutoff), cutoff=cutoff)
    bench.run(0.5)
    assert (bench.lift.closures, bench.lift.active, bench.changes[-1].stopped) == (1, False, False)
    assert bench.lift.opened_total == pytest.approx(cutoff, abs=6)


def test_a_cutoff_that_is_behind_the_joint_closes_no_relay():
    bench = Bench()
    bench.lease(cutoff=-5)
    bench.run(0.1)
    assert (bench.lift.drive_id, bench.lift.closures) == (1, 0)


@pytest.mark.parametrize(
    "stray",
    [
        {"drive_id": 2, "lasts": -1},
        {"drive_id": 2, "effort": math.nan},
        {"drive_id": 2, "pulse": -1},
        {"lasts": 0.1},
        {"effort": 2},
        {"lasts": math.nan},
        {"pulse": math.nan},
        {"until_switch": "nothing"},
    ],
)
def test_a_lease_that_the_loop_ignores_does_not_displace_a_cutoff(stray):
    bench = Bench()
    bench.lease(cutoff=60)
    bench.lease(**{"cutoff": 5000, **stray})
    bench.run(0.5)
    assert bench.lift.opened_total == pytest.approx(60, abs=3)


def test_a_lease_of_another_epoch_moves_nothing():
    bench = Bench()
    loop_epoch = bench.parts[0].driver.counts().epoch
    bench.device.command([Lease("lift", 1, 1, loop_epoch, 0.2)])
    bench.run(0.1)
    assert bench.lift.closures == 0


def test_a_sensors_restart_is_a_new_epoch_and_ends_the_drive():
    bench = Bench()
    before = bench.counts().epoch
    bench.lease(cutoff=5000)
    bench.run(0.05)
    mouse = bench.parts[2].driver
    counts = mouse.counts
    mouse.counts = lambda: replace(counts(), epoch=7)
    bench.run(0.01)
    assert before != bench.counts().epoch == bench.changes[-1].epoch
    assert not bench.lift.active


def test_a_boards_restart_is_a_new_epoch_with_outputs_to_match():
    bench = Bench(with_mice(BOARD))
    before = bench.counts().epoch
    bench.parts[0].reset()
    bench.run(3)
    assert before != bench.counts().epoch == bench.changes[-1].epoch
    assert bench.changes[-1].stopped


def test_every_device_is_closed_though_one_fails_to():
    bench, closed = Bench(), []
    drivers = [part.driver for part in bench.parts]
    for driver in drivers:
        driver.close = lambda driver=driver: closed.append(driver)
    drivers[1].close = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        Combination(drivers, ["lift"]).close()
    assert closed == [drivers[0], *drivers[2:]]
