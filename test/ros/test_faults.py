"""Faults in mid-move, on real processes. `./run bench faults` shows the times that these record.

The arm is `gantry`, simulated behind the board's protocol on a pty, and run with hardware:=real.
"""

import math
import os
import signal
import subprocess
import sys
from collections import deque
from pathlib import Path

import psutil
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from mouse_arm_interfaces.action import Home, Move
from mouse_arm_interfaces.msg import Counts, Outcome, Outputs
from pty_board import PtyBoard
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from mouse_arm.ros.convert.core import OUTPUTS_QOS

STEP = 0.0508e-3
SAME_TOPICS = [
    word for name in ("counts", "outputs", "motor_command") for word in ("-r", f"{name}:=/{name}")
]
SIGNALS = pytest.mark.parametrize(
    "number", [signal.SIGKILL, signal.SIGSTOP], ids=lambda it: it.name
)


class Rig:
    def __init__(self, graph, rig, hardware):
        self.graph = graph
        self.rig, self.hardware = rig, hardware
        self.processes = {}
        self.counts = graph.listen(Counts, "counts")
        self.outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
        self.diagnostics = graph.listen(DiagnosticArray, "diagnostics")
        self.clients = {}

    def start(self, name, *arguments, env=None):
        parameters = ["-p", f"rig:={self.rig}", "-p", f"hardware:={self.hardware}"]
        command = [sys.executable, "-m", "mouse_arm.ros.main", name, "--ros-args", *parameters]
        self.processes[name] = self.graph.spawn([*command, *arguments], env=env)

    def connect(self, namespace=""):
        for kind, name in ((Move, "move"), (Home, "home")):
            self.clients[kind] = ActionClient(self.graph.node, kind, namespace + name)
            self.graph.wait_until(self.clients[kind].server_is_ready)
        self.graph.wait_until(lambda: self.counts and self.outputs)

    def send(self, goal):
        client = self.clients[Home if isinstance(goal, Home.Goal) else Move]
        return self.graph.result(client.send_goal_async(goal)).get_result_async()

    def do(self, goal):
        return self.graph.result(self.send(goal)).result

    def begin_move(self, target=0.4):
        """Gives the future of its result, once the lift is at full speed."""
        start = self.counts[-1].totals[self.lift]
        result = self.send(lift_to(target))
        self.graph.wait_until(
            lambda: abs(self.counts[-1].totals[self.lift] - start) > 100 or result.done()
        )
        assert not result.done(), result.result().result.outcome.message
        return result

    @property
    def lift(self):
        return self.counts[-1].names.index("lift")

    def assert_named(self, result, symptom):
        answer = self.graph.result(result).result
        assert not answer.success
        assert symptom in answer.outcome.message

    def assert_latched(self, symptom):
        """It is in diagnostics, and no goal moves anything."""
        self.graph.wait_until(
            lambda: any(
                status.level == DiagnosticStatus.ERROR and symptom in status.message
                for array in self.diagnostics
                for status in array.status
            )
        )
        answer = self.do(Move.Goal(names=["lift"], positions=[0.01], relative=True))
        assert not answer.success
        assert answer.closures == 0
        assert self.outputs[-1].stopped
        assert not any(motor.forward or motor.reverse for motor in self.outputs[-1].motors)

    def reset(self):
        self.graph.wait_until(lambda: self.graph.call(Trigger, "reset").success)
        self.graph.wait_until(lambda: not self.outputs[-1].stopped)


class BoardRig(Rig):
    """It also times the board's pins, on the board's clock."""

    def __init__(self, graph, board, record):
        super().__init__(graph, board.rig, "real")
        self.board, self.record = board, record
        self.on_at = self.off_at = self.fault_at = 0.0
        self.levels = 0
        set_levels = board.plant.set_levels

        def watch(levels):
            self.on_at = board.plant.now if levels and not self.levels else self.on_at
            self.off_at = board.plant.now if self.levels and not levels else self.off_at
            self.levels = levels
            set_levels(levels)

        board.plant.set_levels = watch

    def switch_on(self, *controller_arguments):
        self.start("hardware")
        self.start("motion_controller", *controller_arguments)
        self.connect()
        assert self.do(lift_to(0.1)).outcome.code == Outcome.REFUSED
        assert self.do(Home.Goal(here=True)).success
        return self

    def inject(self, fault):
        with self.board.lock:
            fault()
            self.fault_at = self.board.plant.now

    def wait_until_off(self):
        self.graph.wait_until(lambda: not self.levels)
        self.record("seconds", max(self.off_at - self.fault_at, 0.0))


def lift_to(position):
    return Move.Goal(names=["lift"], positions=[position])


@pytest.fixture
def unstarted(graph, tmp_path, record_property):
    with PtyBoard("gantry", tmp_path) as board:
        yield BoardRig(graph, board, record_property)


@pytest.fixture
def rig(unstarted):
    return unstarted.switch_on()


@SIGNALS
def test_the_controller_gets(rig, number):
    result, controller = rig.begin_move(), rig.processes["motion_controller"]
    rig.inject(lambda: controller.send_signal(number))
    rig.wait_until_off()
    if number == signal.SIGSTOP:
        controller.send_signal(signal.SIGCONT)
        rig.assert_named(result, "Stopped")
    else:
        # DDS takes long to miss a killed server, and a client could not tell the two apart.
        rig.start("motion_controller", "-r", "__ns:=/second", *SAME_TOPICS)
        rig.connect("second/")
    rig.assert_latched("commander died or froze")
    rig.reset()
    assert rig.do(lift_to(0.01)).success
    assert rig.board.positions()["lift"] == pytest.approx(0.01, abs=2 * STEP)


@SIGNALS
def test_the_hardware_process_gets(rig, number):
    result, hardware = rig.begin_move(), rig.processes["hardware"]
    rig.inject(lambda: hardware.send_signal(number))
    rig.wait_until_off()
    rig.assert_named(result, "hardware process died or froze")
    if number == signal.SIGSTOP:
        hardware.send_signal(signal.SIGCONT)
    else:
        rig.board.reset()  # as opening its port does
        rig.start("hardware")
    rig.assert_latched("Stopped")
    assert number == signal.SIGSTOP or not any(rig.counts[-1].referenced)


@SIGNALS
def test_the_tight_loop_gets(graph, number):
    """The simulated port is inside the process that is hit, so test/emulated times the pins."""
    rig = Rig(graph, "cylindrical", "sim")
    rig.start("hardware")
    rig.start("motion_controller")
    rig.connect()
    result = rig.begin_move()
    (loop,) = psutil.Process(rig.processes["hardware"].pid).children()
    loop.send_signal(number)
    rig.assert_named(result, "the tight loop's process")
    rig.assert_latched("the tight loop's process")
    assert not graph.call(Trigger, "reset").success


def test_a_restarted_estimator_finds_the_position(rig):
    states = rig.graph.listen(JointState, "joint_states")
    rig.start("joint_state_estimator")
    rig.graph.wait_until(lambda: states)
    result = rig.begin_move(0.03)
    rig.processes["joint_state_estimator"].kill()
    assert rig.graph.result(result).result.success  # it is not in the control loop
    rig.start("joint_state_estimator")
    states.clear()
    rig.graph.wait_until(lambda: states)
    assert states[-1].position[0] == pytest.approx(rig.board.positions()["lift"], abs=2 * STEP)


@pytest.mark.parametrize("fault", ["unplugged", "restarted"])
def test_the_board_is(rig, fault):
    result = rig.begin_move()
    rig.inject(rig.board.unplug if fault == "unplugged" else rig.board.reset)
    rig.wait_until_off()
    rig.assert_named(result, "board")
    if fault == "unplugged":
        assert not rig.graph.call(Trigger, "reset").success
        rig.board.replug()
    epoch = rig.counts[0].epoch
    rig.graph.wait_until(lambda: rig.counts[-1].epoch != epoch)
    rig.assert_latched("Stopped")
    rig.reset()
    assert "Unreferenced" in rig.do(lift_to(0.01)).outcome.message


@pytest.mark.parametrize("fault", ["blind", "jammed"])
def test_the_joint_is(rig, fault):
    result, plant = rig.begin_move(), rig.board.plant
    if fault == "blind":
        rig.inject(lambda: setattr(plant.sensors["lift"], "blind", True))
    else:
        motor = plant.motors["lift"]
        rig.inject(lambda: setattr(motor, "end_stops", (-math.inf, plant.positions()["lift"])))
    rig.wait_until_off()
    rig.assert_named(result, '"lift" is driven but does not count')
    rig.assert_latched('"lift" is driven but does not count')
    assert list(rig.counts[-1].referenced) == [False, True, True, True]


def test_the_motor_wires_are_swapped(rig):
    assert rig.do(lift_to(0.01)).success
    rig.board.plant.swapped.add("lift")
    result = rig.send(lift_to(0.4))
    rig.assert_named(result, '"lift" counts the wrong way')
    rig.fault_at = rig.on_at
    rig.wait_until_off()
    rig.assert_latched('"lift" counts the wrong way')


def test_a_relay_welds(rig):
    """Its output goes off at the cut-off. The time recorded is from there to the stop."""
    result = rig.begin_move(0.03)
    rig.inject(lambda: setattr(rig.board.plant.relays["lift"][0], "welded", True))
    rig.assert_named(result, "cut motor power")
    stop = next(outputs for outputs in rig.outputs if outputs.stopped)
    rig.record("seconds", stop.device_time - stop.motors[0].opened_at)
    rig.assert_latched("cut motor power")
    assert rig.board.plant.shorts == 0


@pytest.mark.parametrize("fault", ["delayed", "dropped", "repeated"])
def test_the_counts_are(unstarted, fault):
    rig, line, broken = unstarted, deque(), []
    publisher = rig.graph.node.create_publisher(Counts, "passed_on", 10)

    def pass_on(counts):
        line.append(counts)
        if not broken:
            line.clear()
            publisher.publish(counts)
        elif fault == "repeated":
            publisher.publish(line[0])
        elif fault == "delayed" and len(line) > 40:
            publisher.publish(line.popleft())

    rig.graph.node.create_subscription(Counts, "counts", pass_on, 1)
    result = rig.switch_on("-r", "counts:=passed_on").begin_move()
    rig.inject(lambda: broken.append(fault))
    rig.wait_until_off()
    rig.assert_named(result, "stale")
    broken.clear()
    rig.assert_latched("stale")


@pytest.mark.parametrize("step", [-3600, 3600])
def test_a_step_of_the_wall_clock_disturbs_no_move(graph, tmp_path, step):
    library, flag = tmp_path / "stepped_clock.so", tmp_path / "stepped"
    source = Path(__file__).with_name("stepped_clock.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True, timeout=60)
    faked = {"LD_PRELOAD": str(library), "CLOCK_FLAG": str(flag), "CLOCK_STEP": str(step)}
    rig, truth = Rig(graph, "cylindrical", "sim"), graph.listen(JointState, "sim/joint_states")
    rig.start("hardware", env=os.environ | faked)
    rig.start("motion_controller", env=os.environ | faked)
    rig.connect()
    result, before = rig.begin_move(0.04), rig.counts[-1].header.stamp.sec
    flag.touch()
    answer = rig.graph.result(result).result
    assert answer.success, answer.outcome.message
    assert abs(rig.counts[-1].header.stamp.sec - before) > 3000
    graph.wait_until(lambda: abs(truth[-1].position[1] - 0.04) < 2 * STEP)
