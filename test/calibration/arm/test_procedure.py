"""Calibration on the simulator: the rig that it writes is held against the plant."""

from dataclasses import replace

import pytest
from calibration_bench import A_AND_B, MOUSE, SLIDE, SPI, Bench

from mouse_arm import load_rig
from mouse_arm.calibration.arm.procedure import JointFailed
from mouse_arm.calibration.arm.questions import plus_direction
from mouse_arm.errors import MouseArmError

# Links would add their inertia to the coast of the motor alone.
WEIGHTLESS = load_rig("articulated").path.read_text() + "simulation: {mass: 0}"


def with_motor(**changes):
    return lambda axis: replace(axis, motor=replace(axis.motor, **changes))


def with_scale(ratio):
    return lambda axis: replace(axis, sensor=replace(axis.sensor, scale=axis.sensor.scale * ratio))


FOUR_WAYS = [0, 1, 6, 16]  # seeds


def test_the_seeds_reverse_motor_and_sensor_in_every_combination(tmp_path):
    axes = [Bench(tmp_path, A_AND_B, seed).true.axes[0] for seed in FOUR_WAYS]
    assert len({(it.motor.bridge.forward, it.sensor.channel.input.a) for it in axes}) == 4


@pytest.mark.parametrize(
    ("rig", "index", "seed"),
    [
        *((A_AND_B, 0, seed) for seed in FOUR_WAYS),
        *((rig, 0, seed) for rig in (SLIDE, MOUSE) for seed in FOUR_WAYS[1:3]),
        (SPI, 0, 0),
        ("cylindrical", 3, 0),
        pytest.param(WEIGHTLESS, 0, 0, id="articulated"),
    ],
    ids=lambda value: "slide" if "\n" in str(value) else None,
)
def test_the_written_rig_has_the_plants_wires_scale_speed_and_coast(tmp_path, rig, index, seed):
    bench = Bench(tmp_path, rig, seed)
    found, true = bench.written(bench.run(index)).axes[index], bench.true.axes[index]
    assert (found.sensor.channel, found.motor.bridge) == (true.sensor.channel, true.motor.bridge)
    assert found.sensor.scale == pytest.approx(true.sensor.scale, rel=0.003)
    assert found.motor.speed == pytest.approx(true.motor.speed, rel=0.08)  # the load varies by 10 %
    assert found.motor.coast == pytest.approx(true.motor.coast, rel=0.15)
    lower, upper = true.joint.limits
    assert all(lower < it[true.name] < upper for it in bench.track)
    assert bench.plant.shorts == 0


@pytest.mark.slow
def test_a_bowed_potentiometer_keeps_its_curve_when_it_is_calibrated_again(tmp_path):
    bowed = "-135 deg: 0, 0 deg: 540, 135 deg: 1023"
    rig = load_rig("ksr10").path.read_text().replace("-135 deg: 0, 135 deg: 1023", bowed)
    bench = Bench(tmp_path, rig, change=with_scale(1.05))
    found, true = bench.written(bench.run(3)).axes[3], bench.true.axes[3]
    for position in (-0.8, 0.0, 0.8):
        reading = true.sensor.zero + true.total(position)
        assert found.sensor.zero + found.total(position) == pytest.approx(reading, abs=1)


@pytest.mark.slow
@pytest.mark.parametrize(("index", "seed"), [(0, 0), (1, 2), (3, 3)])
def test_a_potentiometer_then_reads_true_within_limits_that_it_can_reach(tmp_path, index, seed):
    bench = Bench(tmp_path, "ksr10", seed)
    result = bench.run(index)
    found, true = bench.written(result).axes[index], bench.true.axes[index]
    assert (found.sensor.channel, found.motor.bridge) == (true.sensor.channel, true.motor.bridge)
    for limit in found.joint.limits:
        reading = true.sensor.zero + true.total(limit)
        assert found.sensor.zero + found.total(limit) == pytest.approx(reading, abs=1)
        assert -1 < reading < 1024
    true_ends = [(end - true.sensor.zero) * true.sensor.scale for end in (0, 1023)]
    assert result.ends == pytest.approx(true_ends, abs=3 * true.sensor.scale)
    assert found.motor.speed == pytest.approx(true.motor.speed, rel=0.1)
    assert (found.joint.limits != true.joint.limits) == any("narrowed" in n for n in result.notes)


def test_nothing_moves_without_a_yes(tmp_path):
    bench = Bench(tmp_path, script=[("Move it", answer) for answer in ("", "10", "maybe", "no")])
    assert bench.run() is None
    assert bench.arm.device.outputs().motors[0].closures == 0


def test_the_strokes_need_a_yes_of_their_own(tmp_path):
    bench = Bench(tmp_path, seed=0, script=[("to and fro", "no")])
    axis = bench.written(bench.run()).axes[0]
    assert bench.track[-1]["slide"] == max(it["slide"] for it in bench.track)
    assert axis.motor.speed == 0.03
    assert axis.sensor.scale == pytest.approx(bench.true.axes[0].sensor.scale, rel=0.003)


def test_a_blind_sensor_is_named_and_the_nudge_ends_by_its_time(tmp_path):
    bench = Bench(tmp_path)
    bench.plant.sensors["slide"].blind = True
    with pytest.raises(JointFailed, match="its sensor did not count"):
        bench.run()
    assert bench.travel() < 0.008


def test_sensors_on_each_others_pins_are_named(tmp_path):
    def exchanged(axis):
        other = {"waist": "lift", "lift": "waist"}.get(axis.name, axis.name)
        channel = load_rig("cylindrical").drivetrain.channels[other]
        return replace(axis, sensor=replace(axis.sensor, channel=channel))

    with pytest.raises(JointFailed, match='motor of "waist" moves the sensor of "lift"'):
        Bench(tmp_path, "cylindrical", change=exchanged).run()


def test_a_dead_motor_is_named(tmp_path):
    with pytest.raises(JointFailed, match="moves neither way"):
        Bench(tmp_path, change=with_motor(speed=1e-9)).run()


def test_a_joint_against_its_end_is_nudged_the_other_way(tmp_path):
    bench = Bench(tmp_path, start=1.0)
    bench.plant.motors["slide"].end_stops = (0.0, 0.1)
    assert not bench.run().motor_reversed
    assert bench.said("the other way")


def test_a_jog_into_an_end_stop_is_cut_off_within_a_second(tmp_path):
    bench = Bench(tmp_path, start=0.02, script=[("Move by", "-25"), ("Move by", "25")])
    bench.plant.motors["slide"].end_stops = (0.0, 0.1)
    stalled = []
    bench.each_tick = lambda: stalled.append(
        bench.track[-1]["slide"] == 0 and bench.plant.relays["slide"][1].closed
    )
    bench.run()
    assert 0 < sum(stalled) < 60
    assert bench.said("It fell short")


def test_a_jog_ends_at_the_home_switch(tmp_path):
    bench = Bench(tmp_path, start=0.02, script=[("Move by", "-25")])
    bench.run()
    assert min(it["slide"] for it in bench.track) > -0.0045
    assert bench.said('"home" is pressed')


def test_a_stop_switch_ends_it_in_mid_drive_for_good(tmp_path):
    bench = Bench(tmp_path)
    bench.each_tick = lambda: bench.travel() > 0.01 and bench.plant.held.add("button")
    with pytest.raises(MouseArmError, match='stopped: the switch "button"'):
        bench.run()
    assert not bench.arm.device.outputs().motors[0].active


def test_a_board_that_restarts_ends_it(tmp_path):
    bench = Bench(tmp_path, SPI, script=[("Move by", lambda: bench.arm.parts[0].reset() or "5")])
    with pytest.raises(MouseArmError, match=r"silent|restarted|set up again"):
        bench.run()
    assert bench.travel() < 0.005


def test_unusable_answers_are_asked_for_again(tmp_path):
    jogs = [("Move by", answer) for answer in ("26", "1 m", "3 deg", "1,5", "far", "0", "nan")]
    measures = [("Measure it", answer) for answer in ("", "-70", "70 cm")]
    bench = Bench(tmp_path, script=jogs + measures)
    assert bench.run().scale == pytest.approx(0.0508e-3, rel=0.003)
    assert sum(line.startswith("  ") for line in bench.person.heard) == 10


def test_a_surprising_measurement_is_checked(tmp_path):
    slip = Bench(tmp_path, script=[("Measure it", "7"), ("measurement right", "no")])
    assert slip.run().scale == pytest.approx(0.0508e-3, rel=0.003)
    coarse = Bench(tmp_path, change=with_scale(2))
    assert coarse.run().scale == pytest.approx(0.1016e-3, rel=0.003)
    assert coarse.said("measurement right")


@pytest.mark.parametrize(
    ("marks", "words"), [((0.5, 0.5), "0 counts apart"), ((0.8, 0.2), "on the - side")]
)
def test_unusable_marks_are_refused(tmp_path, marks, words):
    with pytest.raises(JointFailed, match=words):
        Bench(tmp_path, marks=marks).run()


def test_counts_lost_between_the_marks_spoil_the_scale(tmp_path):
    def lose():
        bench.arm.device.counters["slide"].doubt += 30
        return "10"

    bench = Bench(tmp_path, script=[("Move by", "-20"), ("Move by", ""), ("Move by", lose)])
    with pytest.raises(JointFailed, match="Up to 30 of"):
        bench.run()


def test_strokes_too_short_to_spin_up_give_no_speed(tmp_path):
    script = [("Move by", answer) for answer in ("", "5", "")]
    found = Bench(tmp_path, script=script).run()
    assert found.speed is None
    assert "no time to spin up" in found.notes[0]


def test_a_joint_without_a_motor_is_moved_by_hand(tmp_path):
    def push(effort):
        for level in (effort, 0):
            bench.plant.force("slide", level)
            bench.arm.advance(bench.plant.now + 1.5)
        return ""

    rig = A_AND_B[: A_AND_B.index("      motor")]
    script = [("Enter", lambda: push(-0.04)), ("Enter", lambda: push(0.06))]
    bench = Bench(tmp_path, rig, seed=0, script=script)
    found, true = bench.written(bench.run()).axes[0], bench.true.axes[0]
    assert found.sensor.channel == true.sensor.channel != bench.rig.drivetrain.channels["slide"]
    assert found.sensor.scale == pytest.approx(true.sensor.scale, rel=0.003)


def test_the_plus_direction_is_put_in_words():
    arm = load_rig("cylindrical").arm
    waist, lift, reach, _ = (plus_direction(arm, name) for name in arm.names)
    assert waist == "anticlockwise, seen from the base's +z (above)"
    assert lift.startswith("toward the base's +z (up)")
    assert reach.startswith("toward the base's +y")
    assert (arm.fk([0, 0, 0.1, 0]) - arm.fk([0, 0, 0, 0]))[1, 3] == pytest.approx(0.1)
