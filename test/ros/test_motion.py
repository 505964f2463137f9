"""Homing, trajectories and jogging through the nodes, with two rigs in one graph."""

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.action import Follow, Grip, Home
from mouse_arm_interfaces.msg import Outcome
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from mouse_arm.control.trajectory import Trajectory
from mouse_arm.ros.convert.trajectory import trajectory_message

LOOP = ["hardware", "joint_state_estimator", "motion_controller"]


class Arm:
    def __init__(self, graph, rig, namespace):
        self.graph, self.namespace = graph, namespace
        graph.start(rig, only=LOOP, namespace=namespace)
        self.states = graph.listen(JointState, f"{namespace}/joint_states")

    def send(self, kind, name, **fields):
        client = ActionClient(self.graph.node, kind, f"{self.namespace}/{name}")
        self.graph.wait_until(client.server_is_ready)
        return self.graph.result(client.send_goal_async(kind.Goal(**fields))).get_result_async()

    def do(self, kind, name, **fields):
        return self.graph.result(self.send(kind, name, **fields)).result

    def publisher(self, kind, topic):
        publisher = self.graph.node.create_publisher(kind, f"{self.namespace}/{topic}", 1)
        self.graph.wait_until(publisher.get_subscription_count)
        return publisher


@pytest.fixture(scope="module")
def arms(module_graph):
    left, right = Arm(module_graph, "cylindrical", "left"), Arm(module_graph, "ksr10", "right")
    module_graph.wait_until(lambda: left.states and right.states)
    return left, right


def test_one_rig_homes_while_the_other_grips_and_topics_go_on(arms):
    left, right = arms
    homing = left.send(Home, "home", names=["lift"])
    assert right.do(Grip, "grip", close=True).grasp == Grip.Result.HOLDING
    assert left.graph.result(homing).result.success
    assert min(state.position[1] for state in left.states) < -0.002  # it was seen on its switch
    assert left.states[-1].name != right.states[-1].name


def test_a_dry_run_gives_the_forecast_and_moves_nothing(arms):
    trajectory = Trajectory(["reach", "lift"], [2.0, 4.0], [[0.02, 0.04], [0.04, 0.08]])
    result = arms[0].do(Follow, "follow", trajectory=trajectory_message(trajectory), dry_run=True)
    assert (result.success, result.closures, result.expected_closures) == (True, 0, 6)
    assert 0.009 < result.expected_stray < 0.012  # the reach is done when the lift is half way


def test_a_trajectory_on_the_topic_is_followed_and_an_empty_one_cancels(arms):
    arm = arms[1]
    publisher = arm.publisher(JointTrajectory, "joint_trajectory")
    publisher.publish(trajectory_message(Trajectory(["wrist", "waist"], [1.0], [[0.1, -0.2]])))
    arm.graph.wait_until(
        lambda: list(arm.states[-1].position) == pytest.approx([-0.2, 0, 0, 0.1], abs=0.01)
    )
    long = Trajectory(["waist"], [10.0], [[2.0]])
    result = arm.send(Follow, "follow", trajectory=trajectory_message(long))
    arm.graph.wait_until(lambda: arm.states[-1].position[0] > -0.1)
    publisher.publish(JointTrajectory())
    assert arm.graph.result(result).result.outcome.code == Outcome.CANCELED


def test_a_jog_ends_with_its_messages(arms):
    arm = arms[0]
    publisher = arm.publisher(JointState, "jog")
    message = JointState(name=["reach"], velocity=[0.01])
    timer = arm.graph.node.create_timer(0.05, lambda: publisher.publish(message))
    arm.graph.wait_until(lambda: arm.states[-1].position[2] > 0.01)
    timer.cancel()
    arm.graph.wait_until(lambda: arm.states[-1].velocity[2] == 0)
    assert arm.states[-1].position[2] < 0.1


def test_a_simulated_arm_is_supported_until_its_controller_is_there_to_hold_it(graph):
    graph.start("articulated", only=["hardware"], namespace="heavy")
    truth = graph.listen(JointState, "heavy/sim/joint_states")
    graph.wait_until(lambda: len(truth) > 10)
    assert list(truth[-1].position) == [0, 0, 0]

    graph.start("articulated", only=["motion_controller"], namespace="heavy")
    graph.wait_until(lambda: truth[-1].position[1] > 0)
    released = len(truth)
    graph.wait_until(lambda: len(truth) > released + 20)
    assert abs(truth[-1].position[1]) < 0.1  # left alone, it would hang at 1.2 rad or more
