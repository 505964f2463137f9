"""A motor's measured values, against simulated motors that are not as their rigs say."""

import math

import pytest
from calibration_bench import A_AND_B, Bench
from tools import require_mujoco

from mouse_arm import MujocoPlant, load_rig
from mouse_arm.calibration.arm.procedure import JointFailed

HANGING = 0.75  # of the range of the shoulder of `articulated`


def rig_with(rig, physics):
    text = rig if "\n" in rig else load_rig(rig).path.read_text()
    return text.partition("\nsimulation:")[0] + f"\nsimulation: {{{physics}}}\n"


def check(bench, index=0, speed=0.07, spin_up=0.1, dead_band=0.04, backlash=1.0):
    """Hold the written motor to the true one. `backlash` is in counts."""
    result, axis = bench.run(index), bench.true.axes[index]
    found = bench.written(result).axes[index].motor
    physics = bench.true.simulation.of(axis.name)
    true = physics.true_motor(axis.motor)
    assert found.speed == pytest.approx(true.speed, rel=speed)
    assert found.spin_up == pytest.approx(true.spin_up, rel=spin_up)
    if not true.on_relays:
        # Each start raises the friction by up to `variation`.
        friction = true.dead_band * (1 + physics.variation / 2)
        assert found.dead_band == pytest.approx(friction, abs=dead_band)
        assert found.backlash == pytest.approx(true.backlash, abs=backlash * axis.sensor.scale)
    return result


@pytest.mark.parametrize(
    "physics",
    [
        "friction: 8 %, spin_up: 25 ms, speed: 90 rpm",
        "friction: 25 %, spin_up: 100 ms, backlash: 3 deg",
        "friction: 30 %, speed: 60 rpm, backlash: 1 deg",
    ],
)
def test_a_geared_motor_with_an_encoder(tmp_path, physics):
    assert not check(Bench(tmp_path, rig_with("articulated", f"mass: 0, {physics}"))).notes


@pytest.mark.slow
@pytest.mark.parametrize(
    "physics",
    [
        "friction: 35 %, spin_up: 90 ms, backlash: 4 deg",
        "friction: 15 %, speed: 30 deg/s, backlash: 0, noise: 2",
    ],
)
def test_a_kit_motor_with_a_potentiometer(tmp_path, physics):
    check(Bench(tmp_path, rig_with("ksr10", f"mass: 0, {physics}"), marks=(0.3, 0.7)), spin_up=0.25)


def test_a_bridge_that_freewheels(tmp_path):
    rig = rig_with("articulated", "mass: 0, friction: 25 %, spin_up: 30 ms, variation: 0")
    check(Bench(tmp_path, rig.replace("dead_band:", "freewheels: true, dead_band:")), speed=0.02)


def test_play_and_ringing_do_not_pass_for_a_relay_motors_spin_up(tmp_path):
    rig = rig_with(A_AND_B, "spin_up: 80 ms, backlash: 1 mm, ringing: 20 Hz")
    result = check(Bench(tmp_path, rig))
    assert (result.dead_band, result.backlash) == (None, None)


def test_a_load_that_friction_holds_is_averaged_out_and_may_hide_the_play(tmp_path):
    rig = rig_with("articulated", "mass: 0, friction: 20 %, load: 10 %")
    result = check(Bench(tmp_path, rig.replace("dead_band: 15", "dead_band: 25")))
    assert result.backlash is None
    assert "backlash is not measured" in result.notes[-1]


def test_a_link_that_hangs_in_the_middle_of_the_strokes_does_not_erase_the_rigs_backlash(tmp_path):
    rig = rig_with("articulated", "joints: {shoulder: {self_locking: true}}")
    rig = rig.replace("dead_band:", "backlash: 2 deg, dead_band:")
    bench = Bench(tmp_path, rig, marks=(0.5, 0.98))  # the elbow hangs at 0.75
    assert bench.written(bench.run(2)).axes[2].motor.backlash == pytest.approx(math.radians(2))


def test_in_mujoco_the_spin_up_and_the_coast_include_the_links(tmp_path):
    require_mujoco()
    rig = rig_with(
        "articulated", "friction: 20 %, speed: 60 rpm, joints: {waist: {backlash: 2 deg}}"
    )
    rig = rig.replace("a: 200 mm", "a: 100 mm")  # which friction holds level
    bench = Bench(tmp_path, rig, plant=MujocoPlant)
    found = bench.written(bench.run()).axes[0].motor

    free_speed = math.tau / 0.8
    spin_up = 0.05 + 0.2 * 0.2**2 / 3 * free_speed / 0.88
    distance = spin_up * (math.tau + 0.2 * free_speed * math.log(0.2))
    assert found.speed == pytest.approx(math.tau, rel=0.02)
    assert found.dead_band == pytest.approx(0.2, abs=0.01)
    assert found.spin_up == pytest.approx(spin_up, rel=0.1)
    assert found.coast == pytest.approx(2 * distance / math.tau, rel=0.15)
    assert found.backlash == pytest.approx(math.radians(2), abs=math.radians(0.7))


def test_a_joint_that_sinks_gets_its_scale_and_advice(tmp_path):
    script = [("Move by", answer) for answer in ("-60", "-20", "-15", "", "20", "15", "")]
    bench = Bench(tmp_path, rig_with("articulated", "variation: 0"), script=script)
    result = bench.run(1)
    assert bench.said("It sank back")
    assert not result.motor_reversed
    assert result.scale == pytest.approx(math.tau / 1680, rel=0.01)
    assert result.speed is None
    assert "bears no weight" in result.notes[0]


def test_no_strokes_cross_a_place_where_the_joint_has_sunk(tmp_path):
    """The marks are where the shoulder stands upright, and where it hangs."""
    script = [("Move by", answer) for answer in ("", "90", "-60", "")]
    rig = rig_with("articulated", "variation: 0")
    bench = Bench(tmp_path, rig, start=0.25, script=script)
    assert "It sinks between the marks" in bench.run(1).notes[0]
    assert not bench.said("to and fro")


def test_a_nudge_that_sinks_back_is_not_taken_for_a_direction(tmp_path):
    bench = Bench(tmp_path, rig_with("articulated", "friction: 1 %"), start=HANGING)
    with pytest.raises(JointFailed, match=r"sinks back either way.*counterweight"):
        bench.run(1)
    assert not bench.said("Which way")
