"""`connect` to a simulated arm."""

import math
import pickle
import threading
from random import Random

import numpy as np
import pytest
from arms import driven
from robot.programs import FIRST_PROGRAM, MY_ARM, assert_at_the_first_programs_goal, program, result

from mouse_arm import Ending, InputError, MotionError, MouseArmError, Robot, connect, load_rig
from mouse_arm.kinematics import pose_from_xyz_rpy
from mouse_arm.robot.local.arm import SimulatedLink

COUNT = 0.0508e-3  # m


def simulated(rig=MY_ARM, **options):
    """A robot, and the link through which a test sees the simulator's truth."""
    rig = load_rig(rig)
    link = SimulatedLink(rig.drivetrain, 0, **options)
    return Robot(rig, link), link


def test_the_first_program_runs_and_imports_no_ros():
    check = "assert not [name for name in sys.modules if name.startswith(('rclpy', 'rosidl'))]"
    with program(FIRST_PROGRAM + check, MY_ARM) as process:
        assert_at_the_first_programs_goal(result(process))


def test_a_seed_repeats_a_run_and_another_does_not():
    def run(seed):
        with connect("ksr10", seed=seed) as robot:
            robot.move({"waist": 0.1, "elbow": 0.1})
            return robot.positions

    assert run(1) == run(1) != run(2)


def test_joints_move_by_name_in_si_or_with_units():
    robot, link = simulated()
    assert robot.move({"lift": "2 cm", "waist": np.float32(0.25)}).ending is Ending.DONE
    robot.move_by({"lift": "-5 mm", "elbow": "10 deg"})
    wanted = {"waist": 0.25, "elbow": math.radians(10), "lift": 0.015}
    assert link.true() == pytest.approx(wanted, abs=0.003)
    assert link.true()["lift"] == pytest.approx(0.015, abs=3 * COUNT)
    assert robot.positions == pytest.approx(link.true(), abs=0.002)


def test_the_tool_goes_to_a_pose_and_along_a_line():
    robot, link = simulated("scara")
    pose = pose_from_xyz_rpy([0.3, 0.1, 0.15], [math.pi, 0, 0.4])
    robot.move_to(pose)
    assert robot.pose == pytest.approx(pose, abs=3e-3)
    began = link.now()
    robot.line_to([0.3, "110 mm", 0.15], rpy=["180 deg", 0, 0.4], speed="2 mm/s")
    assert 4.5 <= link.now() - began < 8
    assert robot.pose[:3, 3] == pytest.approx([0.3, 0.11, 0.15], abs=5e-4)


def test_a_trajectory_takes_arrays_and_ends_on_time():
    robot, link = simulated("articulated")
    began = link.now()
    robot.follow(["waist"], np.array([1.0, 2.0]), np.array([[0.1], [0.2]]), [["8 deg/s"], [0]])
    assert link.true()["waist"] == pytest.approx(0.2, abs=0.005)
    assert 2 <= link.now() - began < 3


def test_a_task_runs_from_where_the_arm_is(tmp_path):
    (task := tmp_path / "task.yaml").write_text("steps: [move_by: {lift: 5 mm}, wait: 2 s]")
    robot, link = simulated()
    robot.run(task)
    robot.run(str(task))
    assert link.true()["lift"] == pytest.approx(0.01, abs=4 * COUNT)
    assert link.now() > 4


def test_a_task_with_a_bad_step_moves_nothing(tmp_path):
    (task := tmp_path / "task.yaml").write_text("steps:\n- move: {lift: 5 mm}\n- move: {lift: 1 m}")
    robot, link = simulated()
    with pytest.raises(InputError, match=r"task.yaml:3: step 2: .*past its limit"):
        robot.run(task)
    assert link.true()["lift"] == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda it: it.move({"lift": "1 m"}), "past its limit"),
        (lambda it: it.move_by({"lift": "-1 mm"}), "past its limit"),
        (lambda it: it.move_to([1, 0, 0]), "No solution"),
        (lambda it: it.line_to([0.15, 0.1, 0.1], speed="1 m/s"), ""),
        (lambda it: it.follow(["lift"], [0.6], [[0.1]]), "Go slower"),
        (lambda it: it.grip("grasp"), "no switch"),
    ],
)
def test_a_goal_that_cannot_be_met_is_refused_with_its_cause(call, cause):
    robot, link = simulated()
    with pytest.raises(MotionError, match=cause or None) as raised:
        call(robot)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.outcome.ending, str(error)) == (Ending.REFUSED, error.outcome.message)
    assert not any(link.true().values())
    robot.move({"lift": 0.001})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.move({"lfit": 0.1}), 'Did you mean "lift"'),
        (lambda it: it.move({"lift": "10 deg"}), "not a unit of length"),
        (lambda it: it.move({"lift": "100"}), 'Write "100 mm"'),
        (lambda it: it.move({"lift": math.nan}), "Give a number"),
        (lambda it: it.move({"lift": True}), "Give a number"),
        (lambda it: it.move({"lift": 10**400}), "Give a number"),
        (lambda it: it.move([0, 0, 0.1]), "by joint name"),
        (lambda it: it.move_by({}), "by joint name"),
        (lambda it: it.move_to([0.1, 0.1]), "needs 3"),
        (lambda it: it.move_to("0.1 0.1 0.1"), "must be a list"),
        (lambda it: it.move_to(np.ones((4, 4))), "last row"),
        (lambda it: it.move_to(np.eye(4), pitch=0), "fixes the orientation"),
        (lambda it: it.move_to([0.1, 0.1, 0.1], pitch=-90), "-90° .down."),
        (lambda it: it.move_to([0.1, 0.1, 0.1], pitch=0, rpy=[0, 0, 0]), "Leave one out"),
        (lambda it: it.line_to([0.1, 0.1, 0.1], speed=0), "more than 0"),
        (lambda it: it.follow("lift", [1], [[0]]), "must be a list"),
        (lambda it: it.follow(["lift"], [1, 2], [[0]]), "needs 2"),
        (lambda it: it.follow(["lift"], [1, 2], [0, 0]), "must be a list"),
        (lambda it: it.follow(["lift"], [2, 1], [[0], [0]]), "times that rise"),
        (lambda it: it.grip(True), '"close", "open" or "grasp"'),
        (lambda it: it.wait(-1), "0 s or more"),
        (lambda it: it.home(["knee"]), "no joint"),
        (lambda it: it.run("poor"), 'Did you mean "pour"'),
        (lambda it: it.run(None), "path"),
        (lambda it: it.stream(), "is an arm"),
    ],
)
def test_a_malformed_argument_is_an_input_error(call, message):
    with connect(MY_ARM) as robot, pytest.raises(InputError, match=message):
        call(robot)


@pytest.mark.parametrize(
    ("rig", "options", "message"),
    [
        ("scarra", {}, 'Did you mean "scara"'),
        (None, {}, "path"),
        ("scara", {"hardware": "live"}, '"sim" or "real"'),
        ("scara", {"seed": 0.5}, "whole number"),
        ("scara", {"namespace": "left"}, "ros=True"),
        ("scara", {"namespace": "a b", "ros": True}, "no namespace"),
    ],
)
def test_connect_refuses_what_it_cannot_use(rig, options, message):
    with pytest.raises(InputError, match=message):
        connect(rig, **options)


def test_a_fault_raises_with_its_cause_and_holds_until_reset():
    robot, link = simulated()
    link.arm.plant.sensors["lift"].blind = True
    with pytest.raises(MotionError, match='"lift"') as raised:
        robot.move({"lift": 0.1})
    assert raised.value.outcome.ending is Ending.STOPPED
    assert robot.uncertainty["lift"] == math.inf
    with pytest.raises(MotionError, match="Call reset"):
        robot.move({"waist": 0.1})
    robot.reset()
    robot.move({"waist": 0.1})


def test_an_arm_that_is_not_homed_is_uncertain_and_moves_only_by_distances():
    robot, link = simulated(start={"lift": 0.02})
    assert set(robot.uncertainty.values()) == {math.inf}
    with pytest.raises(MotionError, match="Home the arm"):
        robot.move({"lift": 0.01})
    robot.move_by({"lift": -0.01})
    robot.home()
    assert max(robot.uncertainty.values()) < 2 * COUNT / 0.04
    assert robot.positions["lift"] == pytest.approx(link.true()["lift"], abs=3 * COUNT)


def test_a_stop_between_calls_holds_until_reset():
    robot, link = simulated()
    robot.stop()
    for call in (lambda: robot.wait(1), lambda: robot.move({"lift": 0.01})):
        with pytest.raises(MotionError, match="stop was called"):
            call()
    robot.reset()
    robot.wait("10 ms")
    robot.move({"lift": 0.01})
    assert link.true()["lift"] == pytest.approx(0.01, abs=2 * COUNT)


@pytest.mark.parametrize("ending", ["stop", "close"])
def test_another_thread_reads_positions_and_stops_a_move(ending):
    robot, link = simulated()
    halfway, seen = threading.Event(), []

    def watch():
        halfway.wait()
        seen.append(robot.positions["lift"])
        getattr(robot, ending)()

    def hold_time_until_stopped():
        if link.positions["lift"] > 0.05:
            halfway.set()
            while not link.stops.count:
                thread.join(0.001)

    link.on_tick = hold_time_until_stopped
    (thread := threading.Thread(target=watch, daemon=True)).start()
    with pytest.raises(MotionError) as raised:
        robot.move({"lift": 0.15})
    thread.join()
    assert raised.value.outcome.ending is Ending.STOPPED
    assert 0.05 < seen[0] <= link.true()["lift"] < 0.06


@pytest.mark.parametrize("seed", range(3))
def test_an_exception_in_a_move_cancels_it_and_the_robot_goes_on(seed):
    robot, link = simulated()
    at = Random(seed).uniform(0.01, 0.1)

    def interrupt():
        if link.positions["lift"] > at:
            link.on_tick = lambda: None
            raise KeyboardInterrupt

    link.on_tick = interrupt
    with pytest.raises(KeyboardInterrupt):
        robot.move({"lift": 0.15})
    assert not driven(link)
    robot.wait(1)
    assert link.true()["lift"] < at + 0.005
    robot.move({"lift": 0})


def test_a_closed_robot_says_so():
    with connect(MY_ARM) as robot:
        pass
    robot.close()
    with pytest.raises(MouseArmError, match="closed"):
        robot.move({"lift": 0.01})
