"""A rig beside other ROS programs and their settings."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.action import Move
from mouse_arm_interfaces.msg import Counts, Outputs
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from mouse_arm.errors import MouseArmError
from mouse_arm.ros.convert.core import OUTPUTS_QOS
from mouse_arm.ros.startup.claims import claim_namespace
from mouse_arm.ros.startup.domain import RANGE


def refusal(graph, *words):
    process = graph.spawn([sys.executable, "-m", *words], stderr=subprocess.PIPE, text=True)
    errors = process.communicate(timeout=90)[1]
    assert process.returncode != 0
    assert "Traceback" not in errors
    return errors


def test_a_second_rig_is_refused_and_the_first_moves_on(graph):
    graph.start("cylindrical")
    outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
    move = ActionClient(graph.node, Move, "move")
    graph.wait_until(lambda: move.server_is_ready() and outputs)
    goal = graph.result(move.send_goal_async(Move.Goal(names=["lift"], positions=[0.05])))

    assert 'already running in the namespace "/"' in refusal(graph, "mouse_arm", "up", "ball")
    for name, topic in {"hardware": "counts", "motion_controller": "motor_command"}.items():
        assert f"Another node publishes {topic}" in refusal(graph, "mouse_arm.ros.main", name)

    assert graph.result(goal.get_result_async()).result.success
    assert len({it.epoch for it in outputs}) == 1
    assert not any(it.stopped for it in outputs)


def test_of_two_launchers_at_once_only_one_gets_a_namespace(graph):
    with claim_namespace("left"), pytest.raises(MouseArmError, match='namespace "/left"'):
        claim_namespace("right").close()
        claim_namespace("/left/")
    claim_namespace("left").close()


def test_a_rig_that_only_the_graph_shows_is_found_too(graph, monkeypatch):
    """As one on another machine is. The peer is on loopback, so DDS stays there."""
    monkeypatch.setenv("ROS_STATIC_PEERS", "127.0.0.1")
    graph.node.create_publisher(Counts, "/far/counts", 1)
    with pytest.raises(MouseArmError, match='namespace "/far"'):
        claim_namespace("far")
    claim_namespace("near").close()


def test_sim_time_is_refused_at_the_start_and_later(graph):
    words = "mouse_arm.ros.main", "hardware", "--ros-args", "-p", "use_sim_time:=true"
    assert "use_sim_time is not supported" in refusal(graph, *words)

    graph.start("cylindrical", only=["hardware"])
    counts = graph.listen(Counts, "counts")
    graph.wait_until(lambda: counts)
    wish = Parameter("use_sim_time", value=True).to_parameter_msg()
    request = SetParameters.Request(parameters=[wish])
    assert (
        not graph.call(SetParameters, "sensor_driver/set_parameters", request).results[0].successful
    )
    heard = len(counts)
    graph.wait_until(lambda: len(counts) > heard + 20)
    assert counts[-1].header.stamp.sec >= counts[0].header.stamp.sec > 0


def test_a_late_subscriber_gets_the_present_outputs_first(graph):
    graph.start("cylindrical", only=["hardware"])
    graph.call(Trigger, "stop")
    outputs = graph.listen(Outputs, "outputs", OUTPUTS_QOS)
    assert graph.wait_until(lambda: outputs)[0].stopped


@pytest.mark.parametrize("setting", [(RANGE, "LOCALHOST"), ("ROS_LOCALHOST_ONLY", "1")])
def test_neither_way_to_stay_on_loopback_brings_shared_memory_back(graph, monkeypatch, setting):
    monkeypatch.delenv(RANGE, raising=False)
    monkeypatch.setenv(*setting)
    driver = graph.start("ball", only=["sensor_driver"]).processes["sensor_driver"]
    counts = graph.listen(Counts, "counts")
    graph.wait_until(lambda: counts)
    assert "/dev/shm/fast" not in Path(f"/proc/{driver.pid}/maps").read_text()
