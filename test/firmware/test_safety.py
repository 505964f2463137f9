"""What the compiled firmware does when all else fails, and how soon."""

from random import Random

import pytest
from firmware.desk import Desk, one_of_each

from mouse_arm import load_rig
from mouse_arm.messages.lease import Lease


def drive_all(desk, drive_id=1):
    for motor in desk.pinout.motors:
        desk.lease(motor, drive_id, 1, lasts=60)


def driven(desk):
    return {motor for motor, supply in {m: s for _, m, s in desk.trace}.items() if supply}


@pytest.fixture
def desk():
    return Desk("emulated", one_of_each()).open()


def test_every_output_drops_within_300_ms_of_the_host_going_silent(desk):
    drive_all(desk)
    desk.run(0.02)
    assert driven(desk) == set(desk.pinout.motors)
    desk.to_board.cut = True
    desk.run(0.24)
    assert driven(desk) == set()


@pytest.mark.parametrize("interval", [2e-6, 5e-6, 10e-6])
def test_edges_too_fast_to_count_drop_the_outputs_and_restart_the_board(desk, interval):
    epoch = desk.outputs.epoch
    drive_all(desk)
    desk.run(0.02)
    desk.turn("ab", round(0.002 / interval), interval)
    assert driven(desk) == set()
    desk.run(0.3)
    assert desk.outputs.epoch != epoch
    assert (desk.outputs.stopped, desk.outputs.stop_reason) == (True, "the board restarted")


def test_no_contact_closes_for_an_instant_in_a_set_up_or_a_reset(desk):
    desk.open()
    desk.firmware.reset()
    desk.run(0.2)
    assert desk.outputs.stop_reason == "the board restarted"
    assert desk.firmware.history == []


def test_a_new_host_ends_the_drives_of_the_last(desk):
    drive_all(desk)
    desk.run(0.02)
    desk.open()
    assert desk.now < 0.2
    assert (driven(desk), desk.outputs.stopped) == (set(), False)


def test_cut_offs_and_pulses_end_within_a_quarter_of_a_millisecond(desk):
    random, history = Random(0), desk.firmware.history
    for drive_id in range(1, 80, 2):
        pulse = random.uniform(0.002, 0.008)
        desk.lease("ab", drive_id, 1, pulse=pulse)
        desk.run(0.012)
        assert history[-1][0] - history[-2][0] == pytest.approx(pulse, abs=250e-6)
        desk.lease("ab", drive_id + 1, 1, cutoff=(drive_id + 1) // 2)
        desk.run(random.uniform(0.003, 0.012))
        edge = desk.now
        desk.turn("ab", 1, interval=0.002)
        assert 0 < history[-1][0] - edge < 250e-6


@pytest.mark.parametrize("rig", ["ksr10", "articulated"])
def test_pwm_motors_renewed_and_reversed_at_100_hz_miss_no_lease_and_leave_400_bytes(rig):
    pinout = load_rig(rig).drivetrain.pinouts()[0]
    desk, random = Desk("emulated", pinout).open(), Random(0)
    for step in range(1, 51):
        efforts = {name: (-1) ** step * random.uniform(0.2, 1) for name in pinout.motors}
        deadline, epoch = desk.device.counts().time + 0.25, desk.outputs.epoch
        desk.device.command([Lease(name, step, efforts[name], epoch, deadline) for name in efforts])
        desk.run(0.01)
        assert desk.now - desk.started - desk.device.counts().time < 0.02
    desk.run(0.15)
    supplies = {motor: supply for _, motor, supply in desk.trace}
    assert supplies == pytest.approx(efforts, abs=0.007)
    assert [motor.closures for motor in desk.outputs.motors] == [50] * len(efforts)
    assert desk.firmware.overruns == 0
    assert desk.firmware.free_ram() >= 400
