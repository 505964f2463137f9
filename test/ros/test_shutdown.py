"""However a run is ended: relays open, no traceback, no process left."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.action import Move
from mouse_arm_interfaces.msg import Outputs
from rclpy.action import ActionClient

from mouse_arm.ros.convert.core import OUTPUTS_QOS


class Command:
    """`mouse-arm` as a terminal's foreground job."""

    def __init__(self, graph, folder, *words):
        self.graph = graph
        self.log = folder / "log"
        with self.log.open("w") as log:
            self.process = graph.spawn(
                [sys.executable, "-m", "mouse_arm", *words],
                cwd=folder,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        self.family = set()

    def children(self):
        self.family.update(psutil.Process(self.process.pid).children(recursive=True))
        return len(self.family)

    def end(self, number):
        self.children()
        os.killpg(self.process.pid, number)
        code = self.process.wait(60)
        self.graph.wait_until(lambda: not any(map(is_running, self.family)))
        assert "Traceback" not in self.log.read_text()
        return code


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_up_ended_in_mid_move_opens_the_relays(graph, tmp_path, number):
    up = Command(graph, tmp_path, "up", "cylindrical")
    outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
    move = ActionClient(graph.node, Move, "move")
    graph.wait_until(lambda: move.server_is_ready() and outputs)
    move.send_goal_async(Move.Goal(names=["lift"], positions=[0.4]))
    graph.wait_until(lambda: outputs[-1].motors[1].forward)

    assert up.end(number) == (-number if number == signal.SIGKILL else 0)
    graph.wait_until(lambda: outputs[-1].stopped)
    assert not any(motor.forward or motor.reverse for motor in outputs[-1].motors)


@pytest.mark.parametrize("moment", ["first process", "all processes", "They are up", " 1/19"])
def test_ctrl_c_ends_the_demo_quietly_at_any_stage(graph, tmp_path, moment):
    demo = Command(graph, tmp_path, "demo")
    wanted = {"first process": 1, "all processes": 5}.get(moment)
    graph.wait_until(
        lambda: demo.children() >= wanted if wanted else moment in demo.log.read_text()
    )
    assert demo.end(signal.SIGINT) == 1
    assert demo.log.read_text().endswith("Interrupted.\n")


def test_a_node_ends_cleanly_however_many_signals_come(graph):
    node = graph.start("cylindrical", only=["ik_solver"]).processes["ik_solver"]
    graph.wait_until(lambda: graph.node.count_subscribers("joint_states"))
    # This one ends it in good order, so that the others meet the interpreter as it shuts down.
    node.send_signal(signal.SIGINT)
    graph.wait_until(lambda: not graph.node.count_subscribers("joint_states"))
    graph.wait_until(lambda: node.send_signal(signal.SIGINT) or node.poll() is not None)
    assert node.returncode == 0


def test_up_ends_with_the_name_of_a_node_that_dies(graph, tmp_path):
    up = Command(graph, tmp_path, "up", "cylindrical")
    graph.wait_until(lambda: up.children() >= 5)
    next(child for child in up.family if "ik_solver" in child.cmdline()).kill()
    assert up.process.wait(60) == 1
    assert "ik_solver ended with signal 9" in up.log.read_text()
    graph.wait_until(lambda: not any(map(is_running, up.family)))
