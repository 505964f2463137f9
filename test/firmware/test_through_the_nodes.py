"""The compiled firmware under simavr, behind pyserial on a pty, with the real nodes."""

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from firmware.emulator import EmulatedFirmware
from mouse_arm_interfaces.action import Home, Move
from mouse_arm_interfaces.msg import Outputs
from pty_board import PtyBoard
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState

from mouse_arm.files import share_folder
from mouse_arm.ros.convert.core import OUTPUTS_QOS

STEP = 0.0508e-3
SPEED = 0.5  # of the board's clock, so that a busy machine can keep up with the leases


def test_the_nodes_close_the_loop_on_a_simulated_joint(graph, tmp_path):
    rig = share_folder() / "config/examples/cylindrical_arduino.yaml"
    with PtyBoard(rig, tmp_path, speed=SPEED, firmware=EmulatedFirmware) as board:
        nodes = graph.start(board.rig, hardware="real")
        states = graph.listen(JointState, "joint_states")
        outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
        client = ActionClient(graph.node, Move, "move")
        graph.wait_until(lambda: client.server_is_ready() and states and outputs)

        homing = ActionClient(graph.node, Home, "home")
        graph.wait_until(homing.server_is_ready)
        handle = graph.result(homing.send_goal_async(Home.Goal(here=True)))
        assert graph.result(handle.get_result_async()).result.success

        def send(target):
            goal = Move.Goal(names=["lift"], positions=[target])
            return graph.result(client.send_goal_async(goal))

        for target in (0.012, 0.005):
            result = graph.result(send(target).get_result_async()).result
            assert result.success, result.outcome.message
            assert result.positions[1] == pytest.approx(target, abs=STEP)
            assert board.positions()["lift"] == pytest.approx(target, abs=2 * STEP)

        send(0.4)
        graph.wait_until(board.driven)
        nodes.processes["hardware"].kill()
        nodes.processes["hardware"].wait()
        killed_at = board.plant.now
        graph.wait_until(lambda: not board.driven())
        with board.lock:
            assert board.firmware.history[-1][0] - killed_at < 0.3
            assert board.plant.shorts == 0
