"""A run is recorded through the real nodes, and played back through them."""

import struct
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
pytest.importorskip("mcap_ros2", reason="needs: pip install mcap-ros2-support rosbags")

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from mcap.exceptions import McapError
from mouse_arm_interfaces.msg import Counts
from recordings import decode_all, surface_counts, write_recording
from surfaces import degrees_between

from mouse_arm import load_rig
from mouse_arm.ros.convert.surface import read_pose
from mouse_arm.ros.startup.executables import executables, first_listeners
from mouse_arm.sim.surface.device import SimulatedSurface


def wait_for_silence(graph, reports):
    """Until the nodes say that the counts have ceased, so they have dealt with the last."""
    reports.clear()
    graph.wait_until(
        lambda: any(it.message == "No counts arrive" for report in reports for it in report.status)
    )


def replay(graph, rig, path):
    """Play a recording to its end, and give the topics of a recording of that."""
    again = path.with_name("again.mcap")
    reports = graph.listen(DiagnosticArray, "replay/diagnostics")
    only = ["player", *first_listeners(load_rig(rig), is_recorded=True)]
    nodes = graph.start(rig, only, "replay", play=str(path), record=str(again))

    def has_ended():
        nodes.check()
        values = (value for report in reports for it in report.status for value in it.values)
        return any((it.key, it.value) == ("ended", "true") for it in values)

    graph.wait_until(has_ended)
    wait_for_silence(graph, reports)
    nodes.stop()
    return decode_all(again)


def test_a_task_replays_to_the_same_joint_states_with_no_motor_node(mouse_arm, graph, tmp_path):
    (tmp_path / "task.yaml").write_text("steps: [{move: {lift: 6 mm, wrist: 5 deg}}]")
    done = mouse_arm("run", "cylindrical", "task.yaml", "--record", "run.mcap")
    assert done.returncode == 0, done.stderr
    topics = decode_all(tmp_path / "run.mcap")
    assert topics.keys() - {"/diagnostics"} == {
        *("/counts", "/joint_states", "/outputs", "/sim/joint_states", "/robot_description")
    }
    end = list(topics["/joint_states"][-1].position)
    assert end == pytest.approx([0, 0.006, 0, np.radians(5)], abs=1.4e-3)
    assert any(it.motors[1].forward for it in topics["/outputs"])

    replayed = replay(graph, "cylindrical", tmp_path / "run.mcap")
    assert list(replayed["/joint_states"][-1].position) == end
    started = executables(load_rig("cylindrical"), {"play": "run.mcap"})
    assert started == ["player", "joint_state_estimator", "ik_solver"]
    assert replayed["/counts"][-1].epoch != topics["/counts"][-1].epoch


def test_a_ball_replays_to_the_same_pose_though_its_recorder_was_killed(graph, tmp_path):
    path = tmp_path / "run.mcap"
    poses = graph.listen(PoseStamped, "ball/pose", 5000)
    reports = graph.listen(DiagnosticArray, "diagnostics")
    live = graph.start("ball", record=str(path)).processes
    graph.wait_until(lambda: poses and abs(poses[-1].pose.orientation.w) < 0.9)
    live["sensor_driver"].terminate()
    wait_for_silence(graph, reports)
    graph.wait_until(lambda: is_saved(path, poses[-1]))
    live["recorder"].kill()
    live["recorder"].wait()
    assert is_saved(path, poses[-1])

    turn = replay(graph, "ball", path)["/ball/pose"][-1].pose.orientation
    assert degrees_between(np.array([turn.x, turn.y, turn.z, turn.w]), read_pose(poses[-1])) < 1e-4


def is_saved(path, pose):
    with suppress(McapError, struct.error):  # read in the middle of a save
        saved = decode_all(path)["/ball/pose"][-1].header.stamp
        return (saved.sec, saved.nanosec) == (pose.header.stamp.sec, pose.header.stamp.nanosec)


def test_up_refuses_to_play_beside_a_driver(graph, tmp_path):
    rig = load_rig("ball")
    path = write_recording(tmp_path / "run.mcap", rig, surface_counts(SimulatedSurface(rig, 0), 9))
    graph.node.create_publisher(Counts, "counts", 1)
    command = [sys.executable, "-m", "mouse_arm", "up", path]
    up = graph.spawn(command, stderr=subprocess.PIPE, text=True)
    errors = up.communicate(timeout=90)[1]
    assert up.returncode == 1
    assert "on run.mcap, a recording of simulated hardware" in errors
    assert "Another node publishes counts" in errors
