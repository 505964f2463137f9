"""The client that `run`, the menu and the panel drive an arm through."""

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.msg import Outputs

from mouse_arm.errors import MouseArmError
from mouse_arm.nodes.client import client_node
from mouse_arm.nodes.messages import OUTPUTS_QOS
from mouse_arm.nodes.task_client import TaskClient


def test_a_move_that_is_given_up_on_does_not_go_on(graph):
    nodes = graph.start("cylindrical")
    outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)

    def lift():
        return client.trace.positions[-1][1]["lift"] if client.trace.positions else 0.0

    def give_up_in_mid_move():
        nodes.check()
        if lift() > 0.005:
            raise MouseArmError("Enough.")

    with client_node("impatient") as node:
        client = TaskClient(node, give_up_in_mid_move, simulated=True)
        client.connect()
        with pytest.raises(MouseArmError, match="Enough"):
            client.move({"lift": 0.4})
        ended = graph.wait_until(
            lambda: [it for it in outputs if it.motors[1].closures and not it.motors[1].active]
        )[0]
    assert not ended.stopped
    assert abs(ended.motors[1].opened_total) * 0.0508e-3 < 0.3
