"""A sensor that misses counts, and the homing switches that show it."""

from pathlib import Path

import pytest
from arms import referenced, robot_of

from mouse_arm import InputError, MotionError, connect
from mouse_arm.control.goal import Ending

STEP = 0.0508e-3
LIFT_HOME = "{joint: lift, to: switch, switch: home, at: -3 mm}"


def miss_counts(link, target):
    """Move the lift, whose sensor is blind for 50 ms at full speed. Returns the metres missed."""
    goal, sensor = link.controller.move(["lift"], [target]), link.arm.plant.sensors["lift"]
    link.wait(0.15)
    sensor.blind = True
    link.wait(0.05)
    sensor.blind = False
    assert link.finish(goal).ending is Ending.DONE
    missed = abs(link.true()["lift"] - target)
    assert missed > 20 * STEP
    return missed


def reported(message):
    return float(message.partition("it read ")[2].partition(" mm")[0]) / 1000


@pytest.fixture
def switch_inside(tmp_path):
    """The cylindrical arm on a board, with a switch of the lift's own at 10 mm."""
    text = (Path(__file__).parents[2] / "config/examples/cylindrical_arduino.yaml").read_text()
    assert LIFT_HOME in text
    text = text.replace(LIFT_HOME, "{joint: lift, to: switch, switch: cam, at: 10 mm}")
    path = tmp_path / "cam.yaml"
    path.write_text(text.replace("  switches:\n", "  switches:\n    cam: {pin: D13}\n"))
    return path


def test_a_switch_inside_the_range_homes_from_either_side_and_is_passed_in_peace(switch_inside):
    for start in (0.002, 0.015):
        robot = robot_of(switch_inside, start={"lift": start})
        assert robot.home(["lift"]).ending is Ending.DONE
        for target in (0.02, 0.009, 0.0101, 0.005):
            outcome = robot.move({"lift": target})
            assert (outcome.ending, outcome.message) == (Ending.DONE, "")
            assert robot.true()["lift"] == pytest.approx(target, abs=2 * STEP)


def test_slip_is_reported_as_the_next_switch_is_passed(switch_inside):
    robot = robot_of(switch_inside)
    missed = miss_counts(robot, 0.02)
    outcome = robot.move({"lift": 0.002})
    assert outcome.ending is Ending.STOPPED
    assert '"lift" has slipped' in outcome.message
    assert "too low" in outcome.message
    assert missed - 14 * STEP < reported(outcome.message) < missed + 2 * STEP
    assert "lift" not in referenced(robot)


def test_a_joint_that_slips_onto_a_shared_switch_is_stopped_and_the_others_keep_their_zeros():
    robot = robot_of("cylindrical")
    for _ in range(3):
        robot.move({"lift": 0.025})
        miss_counts(robot, 0.01)
    outcome = robot.move({"lift": 0.0})
    assert '"lift" has slipped' in outcome.message
    assert "too high" in outcome.message
    assert referenced(robot) == ["waist", "reach", "wrist"]


def test_a_hand_on_a_switch_is_no_slip():
    robot = robot_of("cylindrical")
    goal = robot.controller.move(["lift"], [0.01])
    robot.wait(0.2)
    robot.arm.plant.held.add("home")
    assert robot.finish(goal).ending is Ending.DONE


@pytest.mark.parametrize("rig", ["cylindrical", "gantry"])
def test_a_check_fails_on_slip_and_leaves_the_joint_homed(rig, tmp_path):
    (task := tmp_path / "task.yaml").write_text("steps:\n  - check: lift\n")
    with connect(rig) as robot:
        robot.move({"lift": "5 mm"})
        robot.run(task)
        missed = miss_counts(robot._link, 0.015)
        with pytest.raises(MotionError, match='"lift" has slipped') as raised:
            robot.run(task)
        assert reported(str(raised.value)) == pytest.approx(missed, abs=2 * STEP)
        assert robot.check(["lift"]).message == ""


def test_homing_again_warns_of_slip():
    robot = robot_of("cylindrical")
    miss_counts(robot, 0.015)
    outcome = robot.home(["lift"])
    assert outcome.ending is Ending.DONE
    assert '"lift" has slipped' in outcome.message


def test_a_check_needs_something_to_check_against(tmp_path):
    (task := tmp_path / "task.yaml").write_text("steps:\n  - check: all\n")
    with connect("articulated") as robot, pytest.raises(InputError, match="no switch or end stop"):
        robot.run(task)
