from dataclasses import replace

import numpy as np
import pytest
from arms import driven, referenced, robot_of, seconds_until, with_motors

from benchmarks.servos import homed_positions
from mouse_arm import load_rig
from mouse_arm.control.goal import Ending
from mouse_arm.rig.drivetrain import HomingRule
from mouse_arm.robot.local.arm import SimulatedLink

STEP = 0.0508e-3
ALL = ["waist", "lift", "reach", "wrist"]

HANGING = {"shoulder": np.pi / 2}  # where `articulated` rests while nothing holds it


@pytest.fixture
def robot():
    return robot_of("cylindrical", start={"waist": 0.1, "lift": 0.02, "reach": 0.01, "wrist": 0.3})


@pytest.mark.slow
@pytest.mark.parametrize("rig", ["cylindrical", "gantry"])
def test_homing_repeats_within_two_counts_from_random_starts(rig):
    ends = homed_positions(load_rig(rig).drivetrain, seed=1, starts=20, span=0.02)
    assert np.ptp(ends, axis=0).max() <= 2
    assert np.abs(ends).max() <= 2


def test_an_unreferenced_joint_can_be_jogged_and_refuses_absolute_goals(robot):
    outcome = robot.move({"lift": 0.1})
    assert (outcome.ending, outcome.closures) == (Ending.REFUSED, 0)
    assert "Home the arm" in outcome.message
    assert robot.finish(robot.controller.move_by(["lift"], [-0.005])).ending is Ending.DONE
    assert robot.true()["lift"] == pytest.approx(0.015, abs=2 * STEP)


def test_joints_are_homed_one_at_a_time_in_the_order_of_the_rig(robot):
    goal, order = robot.controller.home(), []
    while goal.outcome is None:
        robot.tick()
        assert len(driven(robot)) <= 1
        order += [name for name in driven(robot) if name not in order]
    assert order == ["reach", "wrist", "waist", "lift"]
    assert referenced(robot) == ALL
    assert robot.move({"lift": 0.01}).ending is Ending.DONE
    assert robot.true()["lift"] == pytest.approx(0.01, abs=2 * STEP)


def test_a_shared_switch_that_a_later_joint_rests_on_is_freed_first():
    robot = robot_of("cylindrical", start={"lift": -0.0035, "reach": 0.01})
    assert robot.home().ending is Ending.DONE
    assert list(robot.true().values()) == pytest.approx([0] * 4, abs=0.003)
    assert robot.true()["reach"] == pytest.approx(0, abs=2 * STEP)


def test_zero_here_moves_nothing(robot):
    assert robot.home(["lift"], here=True).closures == 0
    assert referenced(robot) == ["lift"]
    assert robot.move({"lift": 0.005}).ending is Ending.DONE
    assert robot.true()["lift"] == pytest.approx(0.025, abs=2 * STEP)


def test_a_pwm_joint_homes_to_an_end_stop():
    drivetrain = load_rig("articulated").drivetrain
    drivetrain = replace(drivetrain, homing=(HomingRule("waist", "end_stop", -3.2, -1),))
    robot = SimulatedLink(drivetrain, 0, start=HANGING | {"waist": -2.5})
    assert robot.home(["waist"]).ending is Ending.DONE
    assert robot.true()["waist"] == pytest.approx(-np.pi, abs=2 * drivetrain.axes[0].sensor.scale)
    assert 'does not say how to home "shoulder"' in robot.home().message


def test_a_switch_that_never_closes_ends_the_search_after_the_joints_range():
    drivetrain = load_rig("cylindrical").drivetrain
    robot = SimulatedLink(drivetrain, 0, actual=replace(drivetrain, homing=()), start={})
    outcome = robot.home(["wrist"])
    assert outcome.ending is Ending.FAILED
    assert "did not find its switch" in outcome.message
    assert 300 < -np.degrees(robot.true()["wrist"]) < 330
    assert robot.grip(True).ending is Ending.STOPPED


def test_a_search_that_crawls_is_given_up_in_time():
    drivetrain = load_rig("cylindrical").drivetrain
    slow = with_motors(drivetrain, speed=lambda speed: speed / 10)
    robot = SimulatedLink(drivetrain, 0, actual=slow, start={"wrist": 5.0})
    assert "did not find its switch in 29 s" in robot.home(["wrist"]).message
    assert (driven(robot), referenced(robot)) == ([], [])


def test_a_switch_that_sticks_references_nothing(robot):
    robot.arm.plant.held.add("home")
    robot.wait(0.02)
    assert "stays pressed" in robot.home().message
    assert referenced(robot) == []


def test_a_blind_sensor_is_not_taken_for_an_end_stop():
    robot = robot_of("gantry", start={"lift": 0.1})
    goal = robot.controller.home(["lift"])
    robot.wait(0.5)
    robot.arm.plant.sensors["lift"].blind = True
    assert '"lift" is driven but does not count' in robot.finish(goal).message
    assert referenced(robot) == []


def test_a_canceled_homing_leaves_its_joint_unreferenced():
    robot = robot_of("cylindrical")
    robot.move({"reach": 0.02})
    goal = robot.controller.home()
    seconds_until(robot, lambda: driven(robot))
    robot.controller.cancel(goal)
    assert robot.finish(goal).ending is Ending.CANCELED
    assert referenced(robot) == ["waist", "lift", "wrist"]


def test_potentiometers_need_no_homing():
    robot = robot_of("ksr10", start={"waist": 0.5})
    assert robot.sensed()["waist"] == pytest.approx(0.5, abs=0.03)
    assert (robot.home().ending, len(referenced(robot))) == (Ending.DONE, 4)


def test_a_joint_known_to_be_at_its_far_limit_does_not_back_off_a_shared_switch():
    robot = robot_of("cylindrical", start={"lift": -0.0035})
    robot.home(["wrist"], here=True)
    limit = np.radians(300)
    robot.move({"wrist": limit})
    robot.controller.home()
    seconds_until(robot, lambda: "lift" in driven(robot))
    assert robot.true()["wrist"] == pytest.approx(limit, abs=0.003)


def test_a_motor_with_a_wide_dead_band_feels_its_end_stop():
    drivetrain = with_motors(load_rig("articulated").drivetrain, dead_band=0.6)
    drivetrain = replace(drivetrain, homing=(HomingRule("waist", "end_stop", -3.2, -1),))
    robot = SimulatedLink(drivetrain, 0, start=HANGING | {"waist": -2.5})
    assert robot.home(["waist"]).ending is Ending.DONE
