"""The bundled ball: modelled SPI sensors, the compiled firmware, pyserial and the real nodes."""

import math
from random import Random

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from firmware.desk import SpinningBall
from firmware.emulator import EmulatedFirmware
from geometry_msgs.msg import PoseStamped
from mouse_arm_interfaces.msg import Counts
from pty_board import PtyBoard

from mouse_arm import load_rig


def test_a_turn_of_the_ball_reaches_its_pose(graph, tmp_path):
    srom = b"\1\4" + Random(0).randbytes(1984)
    (tmp_path / "adns6010.bin").write_bytes(srom)
    ball = SpinningBall(load_rig("ball").drivetrain.pinouts()[0])
    with PtyBoard("ball", tmp_path, firmware=EmulatedFirmware, pins=ball) as board:
        graph.start(board.rig, only=["sensor_driver", "ball_fusion"], hardware="real")
        counts, poses = graph.listen(Counts, "counts"), graph.listen(PoseStamped, "ball/pose")
        graph.wait_until(lambda: counts and poses)
        with board.lock:
            assert [chip.srom for chip in board.firmware.chips.values()] == [srom] * 3
            ball.counts_left = dict.fromkeys(board.firmware.chips, 5000)
        graph.wait_until(lambda: list(counts[-1].totals) == [5000, 0] * 3)
        poses.clear()
        graph.wait_until(lambda: len(poses) > 50)
    turn = poses[-1].pose.orientation
    half_angle = ball.turn(5000) / 2
    expected = (0, 0, math.sin(half_angle), math.cos(half_angle))
    assert (turn.x, turn.y, turn.z, turn.w) == pytest.approx(expected, abs=1e-3)
