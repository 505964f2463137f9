"""The baseline of `cost`: an arm's five nodes with their idle traffic, and nothing else.

`python -m benchmarks.bare_nodes EXECUTABLE`. It imports nothing of ours but the messages.
"""

import sys

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from mouse_arm_interfaces.msg import Counts, MotorOutput, Outputs
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from sensor_msgs.msg import JointState

NAMESPACE = "bare"
JOINTS = ["waist", "lift", "reach", "wrist"]
ZEROS = [0.0] * len(JOINTS)


def _node(name: str, statuses: int = 0) -> Node:
    node = rclpy.create_node(name, namespace=NAMESPACE)
    if statuses:
        publisher = node.create_publisher(DiagnosticArray, "diagnostics", 10)
        message = DiagnosticArray(status=[DiagnosticStatus(name=name)] * statuses)
        node.create_timer(1.0, lambda: publisher.publish(message))
    return node


def hardware() -> list[Node]:
    driver, actuator = _node("sensor_driver", 1), _node("relay_actuator", 6)
    counts = driver.create_publisher(Counts, "counts", 10)
    outputs = actuator.create_publisher(Outputs, "outputs", 10)

    def sample() -> None:
        whole = [0] * len(JOINTS)
        message = Counts(names=JOINTS, totals=whole, edge_times=ZEROS, lost=whole, zeros=ZEROS)
        message.referenced = [True] * len(JOINTS)
        message.header.stamp = driver.get_clock().now().to_msg()
        counts.publish(message)

    driver.create_timer(0.01, sample)
    actuator.create_timer(1.0, lambda: outputs.publish(Outputs(motors=[MotorOutput()] * 5)))
    return [driver, actuator]


def joint_state_estimator() -> list[Node]:
    node = _node("joint_state_estimator", len(JOINTS))
    states = node.create_publisher(JointState, "joint_states", 10)

    def pass_on(counts: Counts) -> None:
        states.publish(
            JointState(header=counts.header, name=JOINTS, position=ZEROS, velocity=ZEROS)
        )

    node.create_subscription(Counts, "counts", pass_on, 10)
    return [node]


def ik_solver() -> list[Node]:
    node = _node("ik_solver")
    node.create_subscription(JointState, "joint_states", lambda _: None, 10)
    return [node]


def motion_controller() -> list[Node]:
    node = _node("motion_controller")
    node.create_subscription(Counts, "counts", lambda _: None, 1)
    node.create_subscription(Outputs, "outputs", lambda _: None, 10)
    return [node]


if __name__ == "__main__":
    rclpy.init()
    executor = SingleThreadedExecutor()
    for created in globals()[sys.argv[1]]():
        executor.add_node(created)
    executor.spin()
