"""`connect` to a ball or a floor robot, and `track`."""

import gc
import math
import tracemalloc
from dataclasses import replace
from itertools import islice
from random import Random

import numpy as np
import pytest
from firmware.desk import SpinningBall
from firmware.emulator import EmulatedFirmware
from pty_board import PtyBoard
from robot.programs import wait_until
from scipy.spatial.transform import Rotation

from mouse_arm import InputError, MouseArmError, Robot, connect, load_rig, track
from mouse_arm.robot.local.surface import SimulatedSurfaceLink
from mouse_arm.sim.surface.device import SimulatedSurface


def test_a_simulated_balls_stream_follows_the_truth():
    with connect("ball", seed=2) as ball:
        motions = list(islice(ball.stream(), 250))
    times = np.array([motion.time for motion in motions])
    assert times == pytest.approx(np.arange(1, 251) / 250)
    truth = Rotation.from_quat(SimulatedSurface(load_rig("ball"), 2).true_poses(times))
    sensed = Rotation.from_matrix([motion.pose[:3, :3] for motion in motions])
    assert truth.magnitude().max() > 0.5
    assert (sensed * truth.inv()).magnitude().max() < 0.06  # the rig is not calibrated
    turns = (sensed[1:] * sensed[:-1].inv()).as_rotvec() * 250
    assert np.array([it.angular_velocity for it in motions[1:]]) == pytest.approx(turns, abs=2e-3)
    assert not any(motion.doubtful or motion.linear_velocity.any() for motion in motions)


def test_a_floor_robots_velocity_is_in_its_own_frame_and_reset_restarts_its_pose():
    with connect("planar") as robot:
        *_, before, after = islice(robot.stream(), 750)
        step = (np.linalg.inv(before.pose) @ after.pose)[:3, 3]
        assert abs(math.atan2(after.pose[1, 0], after.pose[0, 0])) > 0.1
        assert step * 250 == pytest.approx(after.linear_velocity, abs=2e-3)
        assert np.linalg.norm(robot.pose[:3, 3]) > 0.1
        robot.reset()
        assert robot.pose == pytest.approx(np.eye(4), abs=0.01)


def test_a_stream_ends_with_an_error_once_no_sensor_sees_the_surface():
    rig = load_rig("ball")
    device = SimulatedSurface(rig, 0)
    counts = device.counts
    device.counts = lambda: replace(counts(), quality=(0,) * 6)
    with pytest.raises(MouseArmError, match="No sensor has seen"):
        next(Robot(rig, SimulatedSurfaceLink(rig.require_placement(), device)).stream())


def test_a_ball_has_no_joints():
    with connect("ball") as ball:
        for call in (ball.home, ball.stop, lambda: ball.positions, lambda: ball.grip("open")):
            with pytest.raises(InputError, match='no "arm"'):
                call()


def test_a_stream_keeps_no_history():
    with connect("ball") as ball:
        stream = ball.stream()
        tracemalloc.start()
        sizes = []
        for _ in range(3):
            for _ in islice(stream, 250):
                pass
            gc.collect()
            sizes.append(tracemalloc.get_traced_memory()[0])
        tracemalloc.stop()
    assert sizes[2] - sizes[1] < 20_000  # 250 estimates would take 150 kB


@pytest.mark.real_time
def test_a_slow_reader_of_real_devices_gets_the_newest_pose_with_all_the_motion(tmp_path):
    (tmp_path / "adns6010.bin").write_bytes(b"\1\4" + Random(0).randbytes(1984))
    pins = SpinningBall(load_rig("ball").drivetrain.pinouts()[0])
    with (
        PtyBoard("ball", tmp_path, firmware=EmulatedFirmware, pins=pins) as board,
        connect(board.rig, hardware="real") as ball,
    ):
        stream = ball.stream()
        first = next(stream)
        with board.lock:
            pins.counts_left = dict.fromkeys(board.firmware.chips, 5000)
        wait_until(lambda: not any(pins.counts_left.values()))
        unread_until = board.plant.now + 0.5
        wait_until(lambda: board.plant.now > unread_until)
        second = next(stream)
    assert second.time - first.time > 0.5
    turn = Rotation.from_matrix(second.pose[:3, :3]).as_rotvec()
    assert turn == pytest.approx([0, 0, pins.turn(5000)], abs=2e-3)


def test_track_gives_a_row_for_each_sample_of_a_log(tmp_path):
    ball = load_rig("ball").require_placement()
    times, omega = np.arange(201) / 100, np.array([0.3, -0.2, 0.5])
    totals = np.rint(np.outer(times, ball.matrix @ omega / ball.count_sizes))
    header = ",".join(["time", *ball.axis_names, "note"])
    rows = np.column_stack([times, totals, times])
    np.savetxt(tmp_path / "log.csv", rows, "%g", ",", header=header, comments="")
    with pytest.warns(UserWarning, match="note"):
        log = track("ball", tmp_path / "log.csv")
    assert log.time == pytest.approx(times)
    assert log.pose[:, :3, :3] == pytest.approx(
        Rotation.from_rotvec(np.outer(times, omega)).as_matrix(), abs=1e-3
    )
    assert log.angular_velocity[1:] == pytest.approx(np.tile(omega, (200, 1)), abs=0.03)
    assert (log.linear_velocity.shape, log.doubtful.tolist()) == ((201, 3), [False] * 201)


def test_track_marks_the_rows_in_which_two_sensors_disagree(tmp_path):
    rig = load_rig("planar")
    plane, times = rig.require_placement(), np.arange(301) / 100
    steps = np.tile(plane.matrix @ [0.1, 0.05, 0.2] / plane.count_sizes / 100, (301, 1))
    steps[100:200] = Random(0).choices([-40, 40], k=steps.shape[1])
    rows = np.column_stack([times, np.rint(steps.cumsum(axis=0))])
    header = ",".join(["time", *plane.axis_names])
    np.savetxt(tmp_path / "log.csv", rows, "%g", ",", header=header, comments="")
    with pytest.warns(UserWarning, match="doubtful in"):
        doubtful = track(rig, tmp_path / "log.csv").doubtful
    assert doubtful[120:190].all()
    assert not doubtful[:90].any()
    assert not doubtful[260:].any()
