"""The arm's nodes, as separate processes, seen from a separate client."""

import math
import signal

import psutil
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from mouse_arm_interfaces.action import Grip, Move
from mouse_arm_interfaces.msg import Counts, Outcome, Outputs
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from mouse_arm.ros.convert.core import OUTPUTS_QOS

STEP = 0.0508e-3
LOOP = ["hardware", "joint_state_estimator", "motion_controller"]


class Arm:
    def __init__(self, graph, **options):
        self.graph = graph
        self.processes = graph.start("cylindrical", LOOP, **options).processes
        self.states = graph.listen(JointState, "joint_states")
        self.outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
        self.feedback = []
        self.clients = {Move: ActionClient(graph.node, Move, "move")}
        self.clients[Grip] = ActionClient(graph.node, Grip, "grip")
        graph.wait_until(lambda: all(c.server_is_ready() for c in self.clients.values()))
        graph.wait_until(lambda: self.states and self.outputs)

    def send(self, kind, **fields):
        future = self.clients[kind].send_goal_async(kind.Goal(**fields), self.feedback.append)
        return self.graph.result(future)

    def move(self, **targets):
        return self.send(Move, names=list(targets), positions=list(targets.values()))

    def long_move(self):
        handle = self.move(lift=0.4, reach=0.5)
        self.graph.wait_until(lambda: self.closed() == ["lift", "reach"])
        return handle

    def end(self, handle):
        answer = self.graph.result(handle.get_result_async())
        return answer.status, answer.result

    def closed(self):
        return [motor.motor for motor in self.outputs[-1].motors if motor.forward or motor.reverse]


@pytest.fixture
def arm(graph):
    return Arm(graph)


def test_a_move_arrives_with_feedback_and_joint_states_on_the_way(arm):
    truth = arm.graph.listen(JointState, "sim/joint_states")
    status, result = arm.end(arm.move(waist=math.radians(10), lift=0.03))
    assert (status, result.success) == (GoalStatus.STATUS_SUCCEEDED, True)
    assert result.names == ["waist", "lift", "reach", "wrist"]
    assert result.positions[1] == pytest.approx(0.03, abs=STEP)

    remaining = [message.feedback.remaining[1] for message in arm.feedback]
    assert max(remaining) > 0.015 > min(remaining)
    assert max(state.velocity[1] for state in arm.states) == pytest.approx(0.03, rel=0.13)
    arm.graph.wait_until(lambda: not any(arm.states[-1].velocity))
    assert arm.states[-1].position == result.positions
    arm.graph.wait_until(lambda: truth and abs(truth[-1].position[1] - 0.03) < 2 * STEP)
    assert sum(motor.closures for motor in arm.outputs[-1].motors) == result.closures


def test_joint_states_carry_the_stamp_of_their_sample(arm):
    counts = arm.graph.listen(Counts, "counts")
    arm.graph.wait_until(lambda: counts and counts[-1].header in [s.header for s in arm.states])
    assert counts[-1].header.stamp.sec > 0


def test_a_goal_can_be_canceled_refused_and_preempted(arm):
    canceled = arm.long_move()
    arm.graph.result(canceled.cancel_goal_async())
    status, result = arm.end(canceled)
    assert (status, result.outcome.code) == (GoalStatus.STATUS_CANCELED, Outcome.CANCELED)
    arm.graph.wait_until(lambda: not arm.closed())

    old = arm.long_move()
    status, result = arm.end(arm.move(lift=math.nan))
    assert (status, result.outcome.code) == (GoalStatus.STATUS_ABORTED, Outcome.REFUSED)
    new = arm.move(lift=0.01)
    status, result = arm.end(old)
    assert (status, result.outcome.code) == (GoalStatus.STATUS_ABORTED, Outcome.PREEMPTED)
    assert arm.end(new)[1].positions[1] == pytest.approx(0.01, abs=STEP)


def test_a_grip_gives_feedback_and_can_be_preempted_by_another(arm):
    closing = arm.send(Grip, close=True)
    arm.graph.wait_until(lambda: arm.feedback)
    opening = arm.send(Grip, close=False)
    assert arm.end(closing)[1].outcome.code == Outcome.PREEMPTED
    assert arm.end(opening)[1].success
    assert any(0 < message.feedback.progress < 1 for message in arm.feedback)
    assert any(outputs.motors[-1].reverse for outputs in arm.outputs)


def test_stop_aborts_the_goal_and_only_reset_and_a_new_goal_move_the_arm(arm):
    diagnostics = arm.graph.listen(DiagnosticArray, "diagnostics")
    goal = arm.long_move()
    assert arm.graph.call(Trigger, "stop").success
    status, result = arm.end(goal)
    assert (status, result.outcome.code) == (GoalStatus.STATUS_ABORTED, Outcome.STOPPED)
    assert arm.end(arm.move(lift=0.1))[1].outcome.code == Outcome.STOPPED
    arm.graph.wait_until(
        lambda: any(
            status.level == DiagnosticStatus.ERROR and "stop service" in status.message
            for array in diagnostics
            for status in array.status
        )
    )
    assert sum(motor.closures for motor in arm.outputs[-1].motors) == 2

    assert arm.graph.call(Trigger, "reset").success
    assert arm.end(arm.move(lift=0.01))[1].success


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_the_relays_open_when_the_commander_dies_or_freezes(arm, number):
    arm.long_move()
    arm.processes["motion_controller"].send_signal(number)
    arm.graph.wait_until(lambda: arm.outputs[-1].stopped)
    arm.processes["motion_controller"].kill()
    assert "ran out" in arm.outputs[-1].stop_reason
    assert arm.closed() == []


def test_a_goal_fails_when_the_hardware_dies(arm):
    goal = arm.long_move()
    arm.processes["hardware"].kill()
    _, result = arm.end(goal)
    assert result.outcome.code == Outcome.FAILED
    assert "no fresh counts" in result.outcome.message


def test_a_controller_that_is_told_to_end_stops_its_drives_and_answers_its_goal(arm):
    result = arm.long_move().get_result_async()
    arm.feedback.clear()
    arm.graph.wait_until(lambda: len(arm.feedback) > 2)  # by now it has the request for the result
    arm.processes["motion_controller"].terminate()
    assert "shutting down" in arm.graph.result(result).result.outcome.message
    arm.graph.wait_until(lambda: not arm.closed())
    assert not arm.outputs[-1].stopped
    assert arm.processes["motion_controller"].wait(30) == 0


def test_a_whole_number_does_for_a_rate_and_a_namespace_moves_every_name(graph):
    graph.start("cylindrical", namespace="left", rate=50)
    graph.wait_until(graph.listen(JointState, "left/joint_states").__len__)
    assert graph.call(Trigger, "left/stop").success
    assert graph.node.count_publishers("/joint_states") == 0


def test_the_nodes_stay_on_loopback_and_off_shared_memory(graph):
    nodes = graph.start("cylindrical")
    graph.wait_until(lambda: len(graph.node.get_node_names()) == 6)
    for process in map(psutil.Process, (it.pid for it in nodes.processes.values())):
        assert {line.laddr.ip for line in process.net_connections("udp")} == {"127.0.0.1"}
        assert [part.path for part in process.memory_maps() if "/dev/shm/fast" in part.path] == []


@pytest.mark.parametrize("parameter", [{"rate": 5}, {"rate": "fast"}, {"hardware": "maybe"}])
def test_a_bad_parameter_ends_the_node_with_one_line(graph, capfd, own_lines, parameter):
    nodes = graph.start("cylindrical", only=["hardware"], **parameter)
    assert nodes.processes["hardware"].wait(60) == 2
    (line,) = own_lines(capfd.readouterr().err)
    assert next(iter(parameter)) in line


def test_a_real_capture_arrives_on_joint_states_as_its_distance(graph, captures, tmp_path):
    (tmp_path / "table.yaml").write_text(f"""
arm:
  joints:
    - {{name: x, type: prismatic, limits: [-1, 1]}}
    - {{name: y, type: prismatic, limits: [-1, 1]}}
wiring:
  devices:
    analyser: {{type: capture, path: "{captures("move_mouse_fast")}"}}
  joints:
    x: {{sensor: {{type: quadrature, a: XA, b: XB}}}}
    y: {{sensor: {{type: quadrature, a: YA, b: YB}}}}
""")
    counts = graph.listen(Counts, "counts")
    states = graph.listen(JointState, "joint_states")
    graph.start(tmp_path / "table.yaml")
    graph.wait_until(lambda: counts and counts[-1].device_time > 5.5)  # it lasts 5 s
    states.clear()
    graph.wait_until(lambda: states)
    assert list(states[-1].position) == pytest.approx([128 * STEP, 88 * STEP], abs=1e-12)
