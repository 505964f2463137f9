import math
from collections import deque
from dataclasses import replace
from random import Random

import pytest
from arms import traced

from mouse_arm import load_rig
from mouse_arm.control.goal import Ending
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.rig.drivetrain import assumed_drivetrain
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.robot.runner import run_plan
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.tasks.steps import Step, Wait

RIG = load_rig("cylindrical")
WIRING = RIG.drivetrain
STEP = 0.0508e-3


@pytest.fixture
def robot():
    return SimulatedLink(WIRING, seed=0)


def closed_relays(robot):
    return [name for name, pair in robot.arm.plant.relays.items() if any(r.closed for r in pair)]


def under_way(robot):
    goal = robot.controller.move(["lift", "reach"], [0.2, 0.2])
    robot.wait(0.5)
    assert closed_relays(robot) == ["lift", "reach"]
    return goal


def test_joints_and_gripper_move_at_the_same_time(robot):
    move = robot.controller.move(RIG.arm.names, [0.2, 0.02, 0.02, 0.4])
    grip = robot.controller.grip(close=True)
    robot.wait(0.3)
    assert len(closed_relays(robot)) == 5
    assert robot.finish(move).ending is robot.finish(grip).ending is Ending.DONE


def test_a_joint_that_is_there_already_closes_no_relay(robot):
    outcome = robot.move({"lift": 0.4 * STEP})
    assert (outcome.ending, outcome.closures) == (Ending.DONE, 0)


@pytest.mark.parametrize("close", [True, False])
def test_the_gripper_runs_the_right_way_for_its_travel_time(robot, close):
    trace = traced(robot)
    outcome = robot.grip(close)
    assert (outcome.closures, outcome.holding) == (1, None)
    assert [it["gripper"] for _, it in trace.directions][-2:] == [1 if close else -1, 0]
    gripper = robot.outputs.motors[-1]
    assert gripper.opened_at - gripper.closed_at == pytest.approx(1.0)


def test_a_canceled_goal_ends_with_the_arm_at_rest(robot):
    goal = under_way(robot)
    robot.controller.cancel(goal)
    assert robot.finish(goal).ending is Ending.CANCELED
    resting = robot.true()
    robot.wait(1)
    assert robot.true() == resting
    assert resting["lift"] < 0.02


def test_a_new_goal_preempts_the_old_one_and_halts_the_joints_it_leaves_out(robot):
    old = under_way(robot)
    assert robot.move({"lift": 0.005}).ending is Ending.DONE
    assert old.outcome.ending is Ending.PREEMPTED
    assert robot.true()["lift"] == pytest.approx(0.005, abs=2 * STEP)
    assert robot.true()["reach"] < 0.02


@pytest.mark.parametrize(
    ("names", "positions", "message"),
    [
        (["lift"], [0.612], '"lift" would go to 612.0 mm, 180.2 mm past its limit of 431.8 mm'),
        (["waist"], [-1e-6], "past its limit of 0.000000°"),
        (["lift"], [math.nan], "Give a number"),
        (["lfit"], [0.1], 'Did you mean "lift"'),
        (["gripper"], [1.0], "There is no joint"),
        (["lift", "lift"], [0.1, 0.2], "named twice"),
        (["lift"], [], "one position for each"),
        ([], [], "at least one"),
    ],
)
def test_a_bad_goal_is_refused_and_the_running_one_goes_on(robot, names, positions, message):
    running = under_way(robot)
    outcome = robot.finish(robot.controller.move(names, positions))
    assert outcome.ending is Ending.REFUSED
    assert message in outcome.message
    robot.wait(0.1)
    assert running.outcome is None
    assert closed_relays(robot) == ["lift", "reach"]


def test_after_a_stop_only_a_reset_and_a_new_goal_move_the_arm(robot):
    goal = under_way(robot)
    robot.arm.device.stop("test")
    assert robot.finish(goal).ending is Ending.STOPPED
    resting = robot.true()
    assert robot.move({"lift": 0.1}).ending is robot.grip(True).ending is Ending.STOPPED
    robot.arm.device.reset()
    robot.wait(1)
    assert robot.true() == resting
    assert robot.move({"lift": 0.02}).ending is Ending.DONE


def test_a_stop_that_is_reset_at_once_still_ends_the_goal(robot):
    goal = under_way(robot)
    robot.arm.device.stop("test")
    robot.arm.device.reset()
    assert robot.finish(goal).ending is Ending.STOPPED
    assert robot.true()["lift"] < 0.02


def test_a_target_that_cannot_be_held_is_a_failure_and_not_a_success():
    lift = WIRING.axes[1]
    sticky = replace(lift.motor.bridge, open_delay=0.025)  # every pulse carries far too far
    actual = replace(lift, motor=replace(lift.motor, bridge=sticky))
    axes = (WIRING.axes[0], actual, *WIRING.axes[2:])
    robot = SimulatedLink(WIRING, 0, actual=replace(WIRING, axes=axes))
    for target in (n * 0.005 for n in range(1, 9)):
        if (outcome := robot.move({"lift": target})).ending is not Ending.DONE:
            break
        assert abs(robot.sensed()["lift"] - target) < STEP
    assert outcome.ending is Ending.FAILED
    assert '"lift" hunts round its target' in outcome.message
    assert robot.move({"lift": 0.1}).ending is Ending.STOPPED


def test_a_relative_move_starts_where_the_joint_comes_to_rest(robot):
    under_way(robot)
    outcome = robot.finish(goal := robot.controller.move_by(["lift"], [0.005]))
    assert outcome.ending is Ending.DONE
    assert robot.sensed()["lift"] == pytest.approx(robot.sensed()["reach"] + 0.005, abs=0.003)
    assert robot.true()["lift"] == pytest.approx(goal.targets["lift"], abs=2 * STEP)
    assert "past its limit" in robot.finish(robot.controller.move_by(["lift"], [-0.1])).message
    assert "whole range" in robot.finish(robot.controller.move_by(["lift"], [5.0])).message


@pytest.mark.parametrize("empty", [False, True])
def test_a_gripper_with_a_switch_stops_on_it_and_says_whether_it_holds(empty):
    robot = SimulatedLink(load_rig("ksr10").drivetrain, seed=0)
    robot.arm.plant.gripper.empty = empty
    began = robot.now()
    assert robot.grip(close=True).holding is not empty
    assert robot.now() - began == pytest.approx(2.0 if empty else 1.2, abs=0.1)
    assert robot.grip(close=False).holding is False


def test_late_lost_and_repeated_leases_cost_no_accuracy(robot):
    random, in_flight = Random(0), deque([[]] * 8)  # 80 ms on the way
    deliver = robot.arm.device.command
    tick = robot.tick

    def tick_with_delay():
        in_flight.append([])
        tick()
        leases = in_flight.popleft()
        for _ in range(random.choice([0, 1, 1, 2])):
            deliver(leases)

    robot.arm.device.command = lambda leases: in_flight[-1].extend(leases)
    robot.tick = tick_with_delay
    for _ in range(20):
        target = random.uniform(0, 0.02)
        assert robot.move({"lift": target}).ending is Ending.DONE
        assert robot.true()["lift"] == pytest.approx(target, abs=2 * STEP)


def test_an_arm_without_wiring_is_simulated_with_a_and_b_lines():
    robot = SimulatedLink(assumed_drivetrain(RIG.arm), seed=0)
    for targets in ({"waist": 0.3, "lift": 0.02}, {"waist": 0.1, "lift": 0.01}):
        assert robot.move(targets).ending is Ending.DONE
    assert robot.true()["lift"] == pytest.approx(0.01, abs=2 * STEP)


@pytest.mark.parametrize("as_trajectory", [False, True])
def test_a_joint_that_sags_while_the_others_go_on_is_brought_back(as_trajectory):
    robot = SimulatedLink(load_rig("gantry").drivetrain, 0)
    names, targets, plant = ["lift", "traverse"], [0.005, 0.06], robot.arm.plant
    if as_trajectory:
        goal = robot.controller.follow(Trajectory(names, [3], [targets]))
    else:
        goal = robot.controller.move(names, targets)
    robot.wait(1.5)
    scale = plant.drivetrain.axes[0].sensor.scale
    plant.motors["lift"].position -= 4 * scale
    assert robot.finish(goal).ending is Ending.DONE
    assert robot.sensed()["lift"] == pytest.approx(0.005, abs=scale)


@pytest.mark.parametrize("is_reset", [False, True])
def test_a_stop_during_a_wait_ends_the_task(robot, is_reset):
    robot.supervisor.stop("a hand on the button")
    if is_reset:
        robot.supervisor.reset()
    (report,) = run_plan([PlannedStep(Step(Wait(0.1), ""), {})] * 2, robot)
    assert report.outcome.ending is Ending.STOPPED
    assert "a hand on the button" in report.outcome.message
