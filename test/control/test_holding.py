"""A PWM servo that carries weight, and a supervisor that tells an overload from a dead sensor."""

import math
from dataclasses import replace

import pytest
from arms import driven, seconds_until, with_motors

from benchmarks import physics, sensor_faults
from mouse_arm import Ending, InputError, MotionError, Robot, connect, load_rig
from mouse_arm.robot.local.arm import SimulatedLink

COUNT = math.tau / 1680
ROWS = {row.name: row for row in (*physics.articulated_rows(), *physics.ksr10_rows())}


def arm(start=None, **true):
    """The bundled `articulated`, with these true values. Its zero is stretched out level."""
    rig = physics.rig_of(physics.Row("", "articulated", {"mass": 0.1, **true}))
    link = SimulatedLink(rig.drivetrain, 0, start=start)
    return Robot(rig, link), link


@pytest.mark.slow
@pytest.mark.parametrize("name", ROWS)
def test_a_few_moves_of_each_benchmark_row_arrive(name):
    if ROWS[name].mujoco:
        pytest.importorskip("mujoco")
    score = physics.score(replace(ROWS[name], moves=3))
    assert (score.arrived, score.overclaims) == (3, 0), score.first_failure
    assert score.worst_error <= 3


def test_it_holds_from_the_start_and_rests_the_motors_that_carry_nothing():
    robot, link = arm()
    robot.wait(2)
    assert link.true() == pytest.approx(dict.fromkeys(link.true(), 0), abs=3 * COUNT)
    assert "shoulder" in driven(link)
    assert "waist" not in driven(link)
    robot.move({"shoulder": "-90 deg"})
    robot.wait(1)
    assert driven(link) == []


def test_it_needs_no_masses_in_the_rig():
    true = physics.rig_of(ROWS["built in: 150 g links, 0 g load, 8 % friction"]).drivetrain
    joints = tuple(replace(joint, mass=0.0) for joint in true.arm.joints)
    link = SimulatedLink(replace(true, of_arm=replace(true.arm, joints=joints)), 0, actual=true)
    assert link.move({"shoulder": -0.35}).ending is Ending.DONE
    link.wait(2)
    assert link.true()["shoulder"] == pytest.approx(-0.35, abs=3 * COUNT)


def test_a_canceled_move_is_held_where_it_stops():
    _, link = arm()
    goal = link.controller.move(["shoulder"], [-1.5])
    seconds_until(link, lambda: link.true()["shoulder"] < -0.3)
    link.controller.cancel(goal)
    assert link.finish(goal).ending is Ending.CANCELED
    stopped_at = link.true()["shoulder"]
    link.wait(2)
    assert link.true()["shoulder"] == pytest.approx(stopped_at, abs=3 * COUNT)


def test_a_stopped_arm_sinks_and_a_reset_catches_it():
    robot, link = arm()
    robot.stop()
    link.wait(0.3)
    assert (driven(link), link.true()["shoulder"] > 0.1) == ([], True)
    robot.reset()
    robot.wait(1)
    caught_at = link.true()["shoulder"]
    robot.wait(1)
    assert link.true()["shoulder"] == pytest.approx(caught_at, abs=3 * COUNT)
    robot.move({"shoulder": 0})


def test_a_hold_ends_with_its_leases():
    _, link = arm()
    link.wait(1)
    link.supervisor.command = lambda command: None
    assert seconds_until(link, lambda: not driven(link)) <= 0.26
    link.wait(0.05)
    assert "ran out" in link.outputs.stop_reason


def test_an_arm_that_is_not_homed_is_left_to_its_users_hand():
    _, link = arm(start={})
    link.wait(0.2)
    assert not any(motor.closures for motor in link.outputs.motors)


def test_a_load_that_overpowers_the_motor_is_called_an_overload():
    robot, link = arm()
    robot.wait(1)
    link.arm.plant.mechanics.set_payload(0.6)
    with pytest.raises(MotionError, match="is overloaded"):
        robot.wait(3)


@pytest.mark.parametrize(("limit", "seconds"), [(0.3, 1.2), (0.6, math.inf)])
def test_holding_with_more_than_the_motors_limit_ends_in_time(limit, seconds):
    # 45 % of the stall torque warms a winding to that of 30 % in 0.59 time constants.
    true = physics.rig_of(physics.Row("", "articulated", {"mass": 0.1})).drivetrain
    link = SimulatedLink(with_motors(true, hold_limit=limit, thermal_time=2.0), 0)
    link.wait(8, until=lambda: link.outputs.stopped)
    assert (link.now() if link.outputs.stopped else math.inf) == pytest.approx(seconds, rel=0.5)
    assert ("hold_limit" in link.outputs.stop_reason) == (limit == 0.3)


@pytest.mark.parametrize("speed", [1, 10])
@pytest.mark.parametrize("joint", [0, 1])
def test_a_joint_that_goes_blind_on_a_slow_path_runs_on_by_ten_degrees_at_most(speed, joint):
    drivetrain = load_rig("articulated").drivetrain

    def motion(*arguments):
        return sensor_faults.slow_path(speed, *arguments)

    axis = drivetrain.axes[joint]
    trial = sensor_faults.run_trial(drivetrain, axis, motion, sensor_faults.freeze_sensor, 0)
    assert trial.seconds is not None
    assert math.degrees(trial.run_on) <= 10


def test_an_encoder_with_one_dead_line_stops_the_arm():
    _, link = arm()
    counts = link.supervisor.device.counts

    def toggling():
        real = counts()
        return replace(real, totals=(real.totals[0] % 2, *real.totals[1:]))

    link.supervisor.device.counts = toggling
    goal = link.controller.move(["waist"], [1.0])
    assert seconds_until(link, lambda: link.outputs.stopped) < 1
    assert "does not count" in link.finish(goal).message


def seconds_of(act, rig="articulated", **options):
    robot = connect(rig, **options)
    began = robot._link.now()
    act(robot)
    return robot._link.now() - began


def test_a_move_takes_a_share_of_its_speed_and_connect_an_overall_one(tmp_path):
    (task := tmp_path / "task.yaml").write_text("steps: [{move: {waist: 3}, speed: 10 %}]")
    cruising = 3 / (0.1 * 0.7 * 75 * math.tau / 60)
    for seconds in (
        seconds_of(lambda it: it.move({"waist": 3}, speed="10 %")),
        seconds_of(lambda it: it.move_by({"waist": 3}, speed=0.5), speed=0.2),
        seconds_of(lambda it: it.run(task)),
    ):
        assert cruising < seconds < cruising + 1.2
    assert 4 < seconds_of(lambda it: it.follow(["waist"], [1], [[0.5]]), speed="25 %") < 4.6


def test_relays_say_that_they_have_one_speed(mouse_arm, tmp_path):
    with connect("gantry") as robot:
        assert '"lift"' in robot.move({"lift": 0.002}, speed=0.5).message
        with pytest.raises(InputError, match="from 1 to 100 %"):
            robot.move({"lift": 0.002}, speed=50)
    with pytest.warns(UserWarning, match="only one speed"):
        connect("gantry", speed=0.5).close()
    (tmp_path / "task.yaml").write_text("steps: [move: {lift: 2 mm}, move: {lift: 4 mm}]")
    done = mouse_arm("run", "gantry", "task.yaml", "--direct", "--speed", "25%")
    assert (done.returncode, done.stderr.count("only one speed")) == (0, 1)
