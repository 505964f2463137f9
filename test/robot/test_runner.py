"""A stop ends a task, wherever in it the stop falls."""

import pytest
from arms import robot_of

from mouse_arm.control.goal import Ending
from mouse_arm.robot.runner import run_plan
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.steps import Move, Step, Wait

LIFT = Move({"lift": 0.01})


@pytest.fixture(params=["cylindrical", "gantry"])
def robot(request):
    return robot_of(request.param)


def plan_of(robot, *actions):
    drivetrain = robot.arm.plant.drivetrain
    return plan_task(
        [Step(it, "a step") for it in actions], drivetrain, local_solver(drivetrain.arm)
    )


def stop_and_reset(robot):
    robot.supervisor.stop("a hand on the button")
    robot.wait(0.1)
    assert robot.supervisor.reset() == ""
    robot.wait(0.1)


@pytest.mark.parametrize("reset", [False, True])
def test_a_stop_ends_a_wait_at_once(robot, reset):
    tick, due = robot.tick, [robot.now() + 1]

    def tick_with_a_stop():
        if due and robot.now() > due[0]:
            due.clear()
            robot.supervisor.stop("a hand on the button")
            assert not reset or robot.supervisor.reset() == ""
        tick()

    robot.tick = tick_with_a_stop
    (report,) = run_plan(plan_of(robot, Wait(60), LIFT), robot)
    assert report.outcome.ending is Ending.STOPPED
    assert reset or "a hand on the button" in report.outcome.message
    assert report.seconds == pytest.approx(1, abs=0.1)


def test_a_wait_does_not_begin_on_a_stopped_arm(robot):
    robot.supervisor.stop("a hand on the button")
    robot.wait(0.1)
    (report,) = run_plan(plan_of(robot, Wait(60), LIFT), robot)
    assert (report.outcome.ending, report.seconds) == (Ending.STOPPED, 0)


def test_a_stop_and_a_reset_between_two_steps_end_the_task(robot):
    reports = run_plan(plan_of(robot, Wait(0.1), LIFT), robot)
    assert next(reports).ok
    stop_and_reset(robot)
    assert "a hand on the button" in next(reports).outcome.message
    assert robot.true()["lift"] == 0


def test_a_stop_during_planning_ends_the_task_and_spares_the_next(robot):
    ordered_at, plan = robot.stops.count, plan_of(robot, Wait(0.1), LIFT)
    stop_and_reset(robot)
    assert [report.ok for report in run_plan(plan, robot, ordered_at)] == [False]
    assert [report.ok for report in run_plan(plan, robot)] == [True, True]
