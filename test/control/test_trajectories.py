import math

import numpy as np
import pytest
from arms import driven, robot_of, seconds_until, traced
from scipy.interpolate import CubicHermiteSpline

from benchmarks.servos import line_errors
from mouse_arm import load_rig
from mouse_arm.control import relay_forecast
from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Cause, Ending
from mouse_arm.control.profile import JointProfile
from mouse_arm.control.trajectory import Tolerances, Trajectory
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.steps import LineTo, Move, MoveTo, Step

COUNT = math.tau / 1680
TIMES = np.linspace(0, 4, 41)
WAVE = Trajectory(
    ["elbow", "waist"],
    TIMES.tolist(),
    np.outer(1 - np.cos(np.pi * TIMES / 2), [0.5, -1]).tolist(),
    np.outer(np.pi / 2 * np.sin(np.pi * TIMES / 2), [0.5, -1]).tolist(),
)


def test_a_track_is_the_cubic_that_scipy_makes_and_knows_its_peaks():
    random = np.random.default_rng(0)
    knots = np.cumsum(random.uniform(0.1, 1, 8)), random.normal(size=8), 3 * random.normal(size=8)
    track, spline = JointProfile(*(it.tolist() for it in knots)), CubicHermiteSpline(*knots)
    times = np.linspace(knots[0][0], knots[0][-1] - 1e-9, 20_000)
    expected = np.transpose([spline(times), spline(times, 1)])
    assert np.array([track.at(time) for time in times[::50]]) == pytest.approx(expected[::50])
    peaks = np.abs(list(track.extremes())).max(axis=0)[1:]
    assert peaks == pytest.approx(np.abs(expected).max(axis=0), rel=1e-3)


def test_pwm_joints_track_a_trajectory_in_any_joint_order():
    robot = robot_of("articulated")
    goal, began, worst = robot.controller.follow(WAVE), robot.now(), 0
    while goal.outcome is None:
        robot.tick()
        wanted = 1 - math.cos(math.pi * min(robot.now() - began, 4) / 2)
        true = robot.true()
        worst = max(worst, abs(true["waist"] + wanted), abs(true["elbow"] - wanted / 2))
        assert abs(true["shoulder"]) < 3 * COUNT  # it holds the others' weight
    assert goal.outcome.ending is Ending.DONE
    assert worst < math.radians(2)  # at up to 90 °/s
    assert goal.outcome.closures <= 8


def test_a_trajectory_waits_for_its_stamp():
    robot = robot_of("articulated")
    robot.controller.follow(Trajectory(["waist"], [1.0], [[1.0]], delay=0.5))
    assert seconds_until(robot, lambda: robot.true()["waist"] > 0.5) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("trajectory", "message", "cause"),
    [
        (Trajectory(["wasit"], [1], [[0.1]]), 'Did you mean "waist"', Cause.JOINT_NAMES),
        (Trajectory([], [1], [[]]), "names no joint", Cause.JOINT_NAMES),
        (Trajectory(["waist"], [], []), "has 0 points", Cause.OTHER),
        (Trajectory(["waist"], [1, 1], [[0], [0.1]]), "Point 2 is not later", Cause.OTHER),
        (Trajectory(["waist"], [1, 2], [[0], [4]]), "Point 2: ", Cause.OTHER),
        (Trajectory(["waist"], [1], [[math.nan]]), "Give a number", Cause.OTHER),
        (Trajectory(["waist"], [1], [[0.1, 0.2]]), "one position for each", Cause.OTHER),
        (Trajectory(["waist"], [1, 2], [[0], [1]], [[0], []]), "Point 2 needs", Cause.OTHER),
        (Trajectory(["waist"], [0.1], [[3]]), "Go slower", Cause.OTHER),
        (Trajectory(["waist"], [1, 2], [[0], [1]], [[1e308], [0]]), "Go slower", Cause.OTHER),
        (Trajectory(["waist"], range(2001), [[0]] * 2001), "Give 1 to 2,000", Cause.OTHER),
        (Trajectory(["waist"], [0, 1], [[1], [0]]), "Move there first", Cause.OTHER),
        (Trajectory(["waist"], [2, 4], [[3], [3]], [[2], [-2]]), "would swing", Cause.OTHER),
        (Trajectory(["waist"], [1], [[1]], delay=-2), "have passed", Cause.OLD_STAMP),
    ],
)
def test_what_the_arm_cannot_do_is_refused_before_it_starts(trajectory, message, cause):
    robot = robot_of("articulated")
    robot.wait(1)  # the shoulder takes up the arm's weight
    before, outcome = robot.true(), robot.follow(trajectory)
    assert (outcome.ending, outcome.cause) == (Ending.REFUSED, cause)
    assert message in outcome.message
    assert robot.true() == before


@pytest.mark.parametrize(
    ("tolerances", "cause"),
    [
        (Tolerances(path={"waist": COUNT / 2}), Cause.PATH_TOLERANCE),
        (Tolerances(path_velocity={"waist": 0.01}), Cause.PATH_TOLERANCE),
        (Tolerances(goal={"waist": COUNT / 100}), Cause.GOAL_TOLERANCE),
        (Tolerances(lateness=0.001), Cause.GOAL_TOLERANCE),
    ],
)
def test_a_missed_tolerance_aborts_with_joint_and_error_and_latches_nothing(tolerances, cause):
    robot = robot_of("articulated")
    outcome = robot.finish(robot.controller.follow(Trajectory(["waist"], [0.3], [[2]]), tolerances))
    assert (outcome.ending, outcome.cause) == (Ending.FAILED, cause)
    assert outcome.message.startswith('"waist" is ')
    assert "waist" not in driven(robot)
    assert robot.move({"waist": 0}).ending is Ending.DONE


@pytest.mark.parametrize("seed", range(2))
def test_a_relay_arm_keeps_to_its_forecast_on_a_line(seed):
    drivetrain = load_rig("cylindrical").drivetrain
    start = {"waist": 0.1, "lift": 0.02, "reach": 0.02}
    end = drivetrain.arm.fk([0.1, 0.02, 0.02, 0])[:3, 3] + (-0.08, 0.02, 0.03)
    steps = [Step(Move(start), ""), Step(LineTo(MoveTo(tuple(end))), "")]
    plan = plan_task(steps, drivetrain, local_solver(drivetrain.arm))
    forecast = plan[1].forecast
    assert forecast.stray / 3 < line_errors(drivetrain, plan, seed)[0] <= forecast.stray

    robot = SimulatedLink(drivetrain, seed)
    robot.move(start)
    trial = robot.controller.try_out(plan[1].trajectory)
    assert robot.finish(trial).closures == 0
    assert trial.forecast.closures == forecast.closures
    assert robot.follow(plan[1].trajectory).closures == pytest.approx(forecast.closures, abs=4)
    assert drivetrain.arm.fk(list(robot.true().values()))[:3, 3] == pytest.approx(end, abs=0.001)


def test_a_long_forecast_does_not_outlast_the_lease_of_a_running_goal(monkeypatch):
    robot, stray = robot_of("cylindrical"), relay_forecast._stray

    def slow_stray(*arguments):
        robot.arm.advance(robot.now() + 0.005)
        return stray(*arguments)

    monkeypatch.setattr(relay_forecast, "_stray", slow_stray)
    move = robot.controller.move(["lift"], [0.05])
    robot.wait(0.2)
    points = [[number / 1000] for number in range(1, 101)]
    trial = robot.controller.try_out(Trajectory(["reach"], range(2, 202, 2), points))
    assert [robot.finish(goal).ending for goal in (move, trial)] == [Ending.DONE] * 2
    assert trial.forecast.closures == 101


def test_a_forecast_is_announced_once_before_anything_moves():
    robot, heard = robot_of("cylindrical"), []
    robot.controller = MotionController(
        robot.arm.plant.drivetrain,
        lambda goal: heard.append((goal.forecast.closures, driven(robot))),
    )
    robot.controller.observe(robot.outputs)
    assert robot.follow(Trajectory(["lift"], [1], [[0.01]])).ending is Ending.DONE
    assert heard == [(2, [])]


def test_a_slow_line_gets_no_more_points_than_a_trajectory_may_have():
    drivetrain = load_rig("articulated").drivetrain
    end = drivetrain.arm.fk([0, 0, 1])[:3, 3] - (0.05, 0, 0)
    steps = [Step(Move({"elbow": 1}), ""), Step(LineTo(MoveTo(tuple(end)), speed=1e-4), "")]
    times = plan_task(steps, drivetrain, local_solver(drivetrain.arm))[1].trajectory.times
    assert (len(times), times[-1]) == (2000, pytest.approx(500))


def test_points_too_dense_for_relays_are_refused():
    times = np.arange(1, 41) / 4
    trajectory = Trajectory(["lift"], times.tolist(), (0.01 * times[:, None]).tolist())
    outcome = robot_of("cylindrical").follow(trajectory)
    assert (outcome.ending, outcome.closures) == (Ending.REFUSED, 0)
    assert "more often than it is rated for" in outcome.message


def hold(robot, seconds, **velocities):
    goals = []
    for _ in range(round(seconds / 0.05)):
        goals.append(robot.controller.jog(list(velocities), list(velocities.values())))
        robot.wait(0.05)
    return [goal for goal in goals if goal]


# Relays run at 0.26 rad/s, less some 60 ms for closing and spinning up.
@pytest.mark.parametrize(("rig", "expected"), [("cylindrical", 0.245), ("articulated", 0.2)])
def test_a_jog_runs_while_it_is_asked_for_and_stops_within_300_ms(rig, expected):
    robot = robot_of(rig)
    (goal,) = hold(robot, 1.0, waist=0.2)
    assert robot.true()["waist"] == pytest.approx(expected, rel=0.15)
    assert 0.05 + seconds_until(robot, lambda: "waist" not in driven(robot)) <= 0.3
    outcome = robot.finish(goal)
    assert (outcome.ending, outcome.closures) == (Ending.DONE, 1)


@pytest.mark.parametrize(("rig", "limit"), [("cylindrical", 0), ("articulated", -math.pi)])
def test_a_jog_ends_at_the_limit(rig, limit):
    robot = robot_of(rig)
    robot.move({"waist": limit + 0.1})
    trace = traced(robot)
    hold(robot, 2, waist=-9.0)
    scale = robot.arm.plant.drivetrain.axes[0].sensor.scale
    assert min(seen["waist"] for _, seen in trace.positions) >= limit - 5 * scale
    assert robot.sensed()["waist"] == pytest.approx(limit, abs=scale)


def test_a_key_that_is_still_held_does_not_resume_after_a_reset():
    robot = robot_of("cylindrical")
    hold(robot, 0.3, lift=0.01)
    robot.supervisor.stop("test")
    hold(robot, 0.3, lift=0.01)
    robot.supervisor.reset()
    assert (hold(robot, 0.5, lift=0.01), driven(robot)) == ([], [])
    robot.wait(0.3)
    hold(robot, 0.2, lift=0.01)
    assert driven(robot) == ["lift"]


@pytest.mark.parametrize("was_stopped", [False, True])
def test_a_held_key_goes_on_after_a_gap_in_the_counts_unless_it_was_stopped(was_stopped):
    robot = robot_of("cylindrical")
    hold(robot, 0.3, lift=0.01)
    if was_stopped:
        robot.supervisor.stop("test")
        robot.supervisor.reset()
    hold(robot, 0.3, lift=0.01)
    robot.controller.jog(["lift"], [0.01])
    robot.arm.advance(robot.now() + 0.2)
    robot.tick()
    hold(robot, 0.5, lift=0.01)
    assert driven(robot) == ([] if was_stopped else ["lift"])
