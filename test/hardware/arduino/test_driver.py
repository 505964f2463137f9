"""The driver on the simulated board, in virtual time."""

from dataclasses import replace
from random import Random

import pytest
from firmware.desk import Desk, one_of_each

from mouse_arm import InputError, load_rig
from mouse_arm.errors import MouseArmError
from mouse_arm.files import share_folder
from mouse_arm.hardware.arduino.clock import BoardClock
from mouse_arm.hardware.arduino.frames import Decoder, Kind, encode
from mouse_arm.hardware.arduino.payloads import TICK
from mouse_arm.messages.lease import Lease
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.sim.arm.assembly import SimulatedArm

CYLINDRICAL = share_folder() / "config/examples/cylindrical_arduino.yaml"


class Bench(SimulatedArm):
    """Reads the board every 10 ms, as sensor_driver does."""

    def __init__(self, rig="gantry"):
        super().__init__(load_rig(rig).drivetrain, seed=0)
        self.board = self.parts[0]
        self.changes = self.device.take_changes()

    @property
    def outputs(self):
        return self.changes[-1]

    def lease(self, drive_id, effort, motor="lift", **end):
        counts = self.counts()
        return Lease(motor, drive_id, effort, counts.epoch, counts.time + 0.25, **end)

    def run(self, seconds, leases=list):
        for _ in range(round(seconds / 0.01)):
            self.device.command(leases())
            self.advance(self.plant.now + 0.01)
            self.changes += self.device.take_changes()

    def true_totals(self):
        positions = self.plant.positions()
        return [axis.total(positions[axis.name]) for axis in self.plant.drivetrain.axes]


@pytest.fixture
def bench():
    return Bench()


@pytest.mark.parametrize("rig", ["gantry", CYLINDRICAL])
def test_the_controller_positions_a_joint_within_a_count_through_the_line(rig):
    robot = SimulatedLink(load_rig(rig).drivetrain, seed=1)
    for target in (0.03, 0.0123):
        assert not robot.move({"lift": target}).message
        assert robot.sensed()["lift"] == pytest.approx(target, abs=0.0508e-3)
        assert robot.true()["lift"] == pytest.approx(target, abs=2 * 0.0508e-3)


def test_a_board_is_ready_at_once_and_not_stopped(bench):
    assert (bench.counts().time, bench.counts().totals) == (0, (0, 0, 0, 0))
    assert (bench.outputs.epoch, bench.outputs.stopped) == (bench.counts().epoch, False)
    assert bench.device.problem == ""


def test_five_pwm_motors_renewed_and_reversed_at_100_hz_fit_the_line():
    bench, random = Bench("ksr10"), Random(0)
    motors, ages = list(bench.plant.drivetrain.motors), []
    for step in range(1, 201):
        effort = (-1) ** step * random.uniform(0.3, 1)
        leases = [bench.lease(step, effort, motor, pulse=0.0) for motor in motors]
        bench.run(0.01, leases.copy)
        ages.append(bench.plant.now - bench.counts().time)
        assert min(motor.drive_id for motor in bench.outputs.motors) >= step - 3
    bench.run(0.05)
    assert [motor.closures for motor in bench.outputs.motors] == [200] * 5
    assert max(ages) < 0.02


def test_a_flood_of_leases_does_not_hold_up_a_stop(bench):
    for _ in range(1000):
        bench.device.command([bench.lease(1, 1)])
    bench.device.stop("test")
    bench.run(0.06)
    assert (bench.outputs.stopped, bench.outputs.stop_reason) == (True, "test")


def test_a_cut_line_is_named_stops_the_motors_and_loses_no_count(bench):
    bench.run(0.2, lambda: [bench.lease(1, 1)])
    epoch = bench.counts().epoch
    bench.board.cut()
    bench.run(0.3, lambda: [bench.lease(1, 1)])
    assert '/dev/ttyACM0: the board "board" has gone silent' in bench.device.problem
    assert not any(relay.closed for relay in bench.plant.relays["lift"])
    bench.board.cut(False)
    bench.run(0.3)
    assert (bench.device.problem, bench.counts().epoch) == ("", epoch)
    assert bench.outputs.stop_reason == 'the lease of "lift" ran out in mid-drive'
    assert bench.counts().totals == pytest.approx(bench.true_totals(), abs=1)
    assert bench.counts().lost == (0, 0, 0, 0)


def test_a_stop_and_a_reset_are_sent_again_until_the_board_has_them(bench):
    for order, stopped in ((lambda: bench.device.stop("test"), True), (bench.device.reset, False)):
        bench.board.cut()
        order()
        bench.run(0.5)
        assert bench.outputs.stopped != stopped
        bench.board.cut(False)
        bench.run(0.05)
        assert bench.outputs.stopped == stopped


def test_a_lease_cannot_overtake_a_lost_stop(bench):
    bench.board.cut()
    bench.device.stop("test")
    bench.board.cut(False)
    bench.run(0.1, lambda: [bench.lease(1, 1)])
    assert (bench.outputs.stopped, bench.outputs.motors[0].closures) == (True, 0)


def test_a_repeated_reset_does_not_clear_a_later_stop(bench):
    bench.board.to_host.cut = True
    bench.device.reset()
    bench.device.command([bench.lease(1, 1)])
    bench.run(0.5)
    bench.board.cut(False)
    bench.run(0.2)
    assert bench.outputs.stopped


def test_a_board_that_resets_comes_back_stopped_in_a_new_epoch(bench):
    bench.run(0.2, lambda: [bench.lease(1, 1)])
    stale = bench.lease(2, 1)
    bench.board.reset()
    bench.run(0.4)
    assert bench.device.problem
    bench.run(0.6)
    counts = bench.counts()
    assert (counts.epoch, bench.device.problem) == (bench.outputs.epoch, "")
    assert counts.epoch != stale.epoch
    assert bench.device.started + counts.time == pytest.approx(bench.plant.now, abs=0.01)
    assert (bench.outputs.stopped, bench.outputs.stop_reason) == (True, "the board restarted")

    bench.device.reset()
    bench.run(0.1, lambda: [replace(stale, deadline=counts.time + 0.25)])
    assert bench.outputs.motors[0].closures == 0
    bench.run(0.1, lambda: [bench.lease(1, 1)])
    assert bench.outputs.motors[0].forward


def test_a_reset_in_the_middle_of_the_set_up_begins_it_again(bench):
    epoch = bench.counts().epoch
    bench.board.reset()
    bench.run(0.55)
    assert "being set up again" in bench.device.problem
    bench.board.reset()
    bench.run(1)
    assert bench.counts().epoch != epoch
    assert bench.device.problem == ""


def test_a_board_that_reports_but_never_tells_of_its_outputs_is_given_up_on():
    desk, decoder = Desk("simulated", one_of_each()), Decoder()

    def without_outputs(data):
        assert desk.now < 5
        return b"".join(encode(*it) for it in decoder.feed(data) if it[0] != Kind.OUTPUTS)

    desk.damage_to_host = without_outputs
    with pytest.raises(MouseArmError, match="does not finish its set-up"):
        desk.open()


def test_closing_switches_the_motors_off(bench):
    bench.run(0.1, lambda: [bench.lease(1, 1)])
    bench.device.close()
    bench.advance(bench.plant.now + 0.01)
    assert not any(relay.closed for relay in bench.plant.relays["lift"])


@pytest.mark.parametrize("drift", [-0.005, 0.005])
def test_stamps_follow_a_drifting_clock_through_its_wrap(drift):
    random, origin = Random(0), 2**32 - 1000
    clock = BoardClock(origin, now=100.0)
    for step in range(5000):
        sampled = step * 0.01
        ticks = round(sampled * (1 + drift) / TICK)
        clock.read((origin + ticks) % 2**32, 100 + sampled + random.uniform(0, 0.004))
        if step > 20:
            assert clock.started + clock.ticks * TICK == pytest.approx(100 + sampled, abs=0.003)


def test_a_gap_longer_than_the_wrap_of_the_clock_is_measured_in_full():
    clock, ticks = BoardClock(origin=0, now=0.0), round(6 * 3600 / TICK)
    clock.read(ticks % 2**32, sent_by=6 * 3600 * 1.004)
    assert clock.ticks == ticks


def test_a_rate_that_does_not_fit_the_line_is_refused_with_settings_that_do():
    drivetrain = load_rig("gantry").drivetrain

    def with_board(**settings):
        return replace(drivetrain, devices=(replace(drivetrain.devices[0], **settings),))

    with pytest.raises(InputError, match=r'"rate: 271", or "baud: 500000"'):
        SimulatedArm(with_board(rate=1000), seed=0)
    for settings in ({"rate": 271}, {"rate": 1000, "baud": 500000}):
        arm = SimulatedArm(with_board(**settings), seed=0)
        arm.advance(2)
        assert arm.counts().time > 2 - 0.015
