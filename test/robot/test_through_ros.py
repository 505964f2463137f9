"""`connect(ros=True)`, from programs of their own and from this one."""

import signal
from itertools import islice

import numpy as np
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.msg import Counts, Outputs
from robot.programs import FIRST_PROGRAM, MY_ARM, assert_at_the_first_programs_goal, program, result
from sensor_msgs.msg import JointState

from mouse_arm import Ending, InputError, MotionError, MouseArmError, connect, load_rig
from mouse_arm.robot.remote.arm import RosLink
from mouse_arm.ros.client import client_node
from mouse_arm.ros.convert.core import OUTPUTS_QOS
from mouse_arm.sim.surface.device import SimulatedSurface
from mouse_arm.surface.poses import pose_group

OWN_NODE = """
import rclpy
from sensor_msgs.msg import JointState
rclpy.init()
node, heard = rclpy.create_node("mine"), []
node.create_subscription(JointState, "left/joint_states", heard.append, 1)
"""


@pytest.fixture(scope="module")
def graph(module_graph):
    module_graph.start(MY_ARM, namespace="left")
    return module_graph


@pytest.fixture
def robot(graph):
    with connect(MY_ARM, ros=True, namespace="left") as robot:
        robot.reset()
        robot.move({"lift": 0})
        yield robot


def test_the_first_program_runs_beside_the_users_own_node(graph):
    body = FIRST_PROGRAM + "robot.close()\nwhile not heard: rclpy.spin_once(node)"
    with program(body, MY_ARM, OWN_NODE, ros=True, namespace="/left") as process:
        assert_at_the_first_programs_goal(result(process))


def test_refusals_and_stops_arrive_with_their_causes(robot):
    with pytest.raises(MotionError, match="No solution"):
        robot.move_to([1, 0, 0])
    with pytest.raises(MotionError, match="past its limit") as raised:
        robot.move({"lift": 1})
    assert raised.value.outcome.ending is Ending.REFUSED
    robot.stop()
    with pytest.raises(MotionError) as raised:
        robot.move({"lift": 0.01})
    assert raised.value.outcome.ending is Ending.STOPPED
    robot.reset()
    robot.follow(["lift"], [0.6], [["3 mm"]])
    assert robot.move_by({"lift": "2 mm"}).uncertainty == dict.fromkeys(robot.positions, 0.0)
    assert robot.positions["lift"] == pytest.approx(0.005, abs=1.1e-4)
    assert robot.uncertainty["lift"] < 1e-4


@pytest.mark.parametrize(
    ("ending", "before"),
    [(signal.SIGKILL, ""), (signal.SIGINT, ""), (signal.SIGINT, OWN_NODE)],
    ids=["killed", "Ctrl-C", "Ctrl-C with rclpy's handler"],
)
def test_a_move_does_not_outlive_its_caller(graph, robot, ending, before):
    states = graph.listen(JointState, "left/joint_states", 1)
    outputs = graph.listen(Outputs, "left/outputs", OUTPUTS_QOS)
    body = 'with robot: robot.move({"lift": 0.15})'
    with program(body, MY_ARM, before, ros=True, namespace="left") as process:
        graph.wait_until(lambda: states and states[-1].position[2] > 0.005)
        process.send_signal(ending)
        outputs.clear()
        graph.wait_until(lambda: outputs and not outputs[-1].motors[2].active)
        complaints = process.communicate()[1]
    assert robot.positions["lift"] < 0.1
    assert not outputs[-1].stopped
    assert ending == signal.SIGKILL or complaints.strip().endswith("KeyboardInterrupt")


def test_a_trajectorys_velocities_reach_the_controller(graph):
    nodes = graph.start("ksr10", namespace="curved")
    try:
        with (
            connect("ksr10", ros=True, namespace="curved") as robot,
            pytest.raises(MotionError, match="would need"),
        ):
            robot.follow(["waist"], [1, 2], [[0], [0]], [["90 deg/s"], [0]])
    finally:
        nodes.stop()


def test_another_rigs_nodes_are_refused(graph):
    with pytest.raises(InputError, match=r"running is my_arm, at /left in ROS domain \d+"):
        connect("scara", ros=True, namespace="left")


def test_it_says_what_to_start_when_no_nodes_answer(graph):
    with client_node("lonely") as node, pytest.raises(MouseArmError, match=r"mouse-arm up .*scara"):
        RosLink(load_rig("scara"), node).connect(timeout=0.2)


@pytest.mark.parametrize("name", ["ball", "planar"])
def test_a_stream_through_the_nodes_follows_the_truth_and_skips_what_was_not_read(graph, name):
    nodes, rig = graph.start(name, namespace=name, seed=4), load_rig(name)
    try:
        with connect(rig, ros=True, namespace=name) as robot:
            stream = robot.stream()
            first = next(stream)
            unread = graph.listen(Counts, f"{name}/counts", 1)
            graph.wait_until(lambda: unread and unread[-1].device_time > first.time + 1.5)
            later = list(islice(stream, 20))
    finally:
        nodes.stop()
    assert later[0].time > first.time + 1
    assert (np.diff([motion.time for motion in later]) > 0).all()
    group = pose_group(rig.require_placement())
    times = np.array([first.time, later[-1].time])
    true = group.matrix(group.between(*SimulatedSurface(rig, 4).true_poses(times)))
    start = np.linalg.inv(first.pose)
    sensed = later[-1].pose @ start if rig.ball else start @ later[-1].pose
    assert np.abs(true - np.eye(4)).max() > 0.2
    assert sensed == pytest.approx(true, abs=0.1)  # the rig is not calibrated
