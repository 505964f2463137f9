import numpy as np
import pytest
from arms import driven, robot_of, seconds_until, traced, with_motors

from benchmarks import physics
from benchmarks.servos import line_errors, planned, settling_errors
from mouse_arm import load_rig
from mouse_arm.control.goal import Ending
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.robot.runner import run_plan

ARTICULATED, KSR10 = load_rig("articulated").drivetrain, load_rig("ksr10").drivetrain


@pytest.mark.parametrize("seed", range(3))
def test_articulated_settles_within_a_count(seed):
    sensed, true = np.abs(settling_errors(ARTICULATED, seed)).max(axis=0)
    assert sensed <= 1
    assert true <= 2


@pytest.mark.slow
def test_ksr10_settles_within_two_steps_of_its_potentiometers():
    assert np.abs(settling_errors(KSR10, seed=0, moves=6)).max() <= 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_ksr10_follows_the_l_within_four_millimetres(seed):
    assert line_errors(KSR10, planned("l_path", KSR10), seed)[0] <= 0.004


@pytest.mark.slow
def test_ksr10_fills_the_left_store_and_then_the_right():
    reports = list(run_plan(planned("sort", KSR10), SimulatedLink(KSR10, 0)))
    assert all(report.ok for report in reports)
    releases = [it.true for it in reports if it.outcome.holding is False]
    places = KSR10.arm.fk([list(true.values()) for true in releases])[:, :3, 3]
    slots = [(150, 150, 20), (115, 180, 20), (150, -150, 20), (115, -180, 20)]
    assert 1e3 * places == pytest.approx(np.array(slots), abs=4)


@pytest.mark.slow
def test_a_task_ends_where_a_grasp_finds_nothing():
    robot = SimulatedLink(KSR10, 0)
    robot.arm.plant.gripper.empty = True
    *_, last = reports = list(run_plan(planned("sort", KSR10), robot))
    assert (len(reports), last.outcome.message) == (3, "The gripper holds nothing.")


def test_joints_arrive_together():
    weightless = physics.rig_of(physics.Row("", "articulated", {"mass": 0})).drivetrain
    robot, targets = SimulatedLink(weightless, 0), {"waist": 3.0, "shoulder": -1.0, "elbow": 0.3}
    trace = traced(robot)
    robot.move(targets)
    arrivals = [
        next(time for time, seen in trace.positions if seen[name] / target > 0.95)
        for name, target in targets.items()
    ]
    assert max(arrivals) - min(arrivals) < 0.1 * max(arrivals)


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"speed": lambda it: 0.6 * it},
        {"speed": lambda it: 1.4 * it},
        {"dead_band": lambda it: it + 0.12},
        {"dead_band": lambda it: it - 0.08},
        {"spin_up": lambda it: 2 * it},
    ],
)
@pytest.mark.parametrize("drivetrain", [ARTICULATED, KSR10], ids=["articulated", "ksr10"])
def test_a_motor_that_differs_from_its_rig_still_arrives(drivetrain, change):
    robot = SimulatedLink(drivetrain, 0, actual=with_motors(drivetrain, **change))
    for target in (0.5, 0.52, -0.1, -0.09):
        assert not robot.move({"waist": target}).message
        assert robot.true()["waist"] == pytest.approx(
            target, abs=2 * drivetrain.axes[0].sensor.scale
        )


def test_a_motor_too_slow_for_its_profile_winds_nothing_up():
    slow = with_motors(ARTICULATED, speed=lambda it: it / 2)
    robot = SimulatedLink(ARTICULATED, 0, actual=slow)
    trace = traced(robot)
    assert robot.move({"waist": 3.0}).ending is Ending.DONE
    overshoot = max(seen["waist"] for _, seen in trace.positions) - 3.0
    assert overshoot < 5 * ARTICULATED.axes[0].sensor.scale


@pytest.mark.slow
@pytest.mark.parametrize("side", [1, -1])
def test_with_an_approach_a_joint_always_arrives_from_that_side(side):
    robot = SimulatedLink(with_motors(KSR10, approach=side), 0)
    for target in (0.2, -0.1, -0.15, 0.0):
        assert robot.move({"waist": target}).ending is Ending.DONE
        motor = robot.arm.plant.motors["waist"]
        play = motor.position - robot.true()["waist"]
        assert play == pytest.approx(side * np.radians(1))


def test_a_joint_at_full_speed_whose_commands_cease_still_keeps_its_limit():
    robot = robot_of("articulated")
    robot.controller.move(["waist"], [np.pi])
    seconds_until(robot, lambda: robot.true()["waist"] > 2.3)
    robot.supervisor.command = lambda command: None
    robot.wait(1)
    assert driven(robot) == []
    assert robot.true()["waist"] <= np.pi + 5 * ARTICULATED.axes[0].sensor.scale


def test_a_joint_that_lags_far_behind_its_track_still_arrives():
    heavy = with_motors(KSR10, speed=lambda it: it / 2)
    robot = SimulatedLink(KSR10, 0, actual=heavy)
    goal = robot.controller.move(["waist"], [1.75])
    seconds_until(robot, lambda: goal.outcome, longest=20)
    assert goal.outcome.ending is Ending.DONE
