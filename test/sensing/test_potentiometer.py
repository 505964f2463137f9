import math
from pathlib import Path
from random import Random

import numpy as np
import pytest
from arms import robot_of

from mouse_arm import load_rig
from mouse_arm.control.goal import Ending
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.messages.counts import Counts
from mouse_arm.sensing.potentiometer import NoiseMeter, Smoother

POINTS = {-135: 0, -60: 320, 10: 590, 135: 1023}  # degrees, and the readings there


def bowed_rig(folder, points=POINTS):
    text = (Path(__file__).parents[2] / "config/ksr10.yaml").read_text()
    readings = ", ".join(f"{degrees} deg: {reading}" for degrees, reading in points.items())
    path = folder / "bowed.yaml"
    path.write_text(text.replace("-135 deg: 0, 135 deg: 1023", readings, 1))
    return path


@pytest.mark.parametrize("is_reversed", [False, True])
def test_a_position_is_interpolated_between_all_the_readings(tmp_path, is_reversed):
    points = {at: 1023 - it if is_reversed else it for at, it in POINTS.items()}
    drivetrain = load_rig(bowed_rig(tmp_path, points)).drivetrain
    waist, estimator = drivetrain.axes[0], drivetrain.estimator()
    for second, total in enumerate(range(0, 1024, 93)):
        names, zeros = drivetrain.arm.names, (0,) * 4
        estimator.update(Counts(1, 2.0 * second, names, (total,) * 4, zeros, zeros))
        expected = math.radians(np.interp(total, list(POINTS.values()), list(POINTS)))
        assert estimator.joints["waist"].position == pytest.approx(expected)
        assert waist.sensor.zero + waist.total(expected) == pytest.approx(total)


def test_a_trajectory_keeps_its_timing_across_a_bend_of_the_curve(tmp_path):
    robot = robot_of(bowed_rig(tmp_path, {-135: 0, -20: 400, 10: 620, 135: 1023}))
    began, end = robot.now(), math.radians(30)
    goal = robot.controller.follow(Trajectory(["waist"], [5.0], [[end]]))
    while robot.now() < began + 2.5:
        robot.tick()
    assert math.degrees(robot.true()["waist"]) == pytest.approx(15, abs=1.5)  # a chord gives 10
    assert robot.finish(goal).ending is Ending.DONE
    assert robot.true()["waist"] == pytest.approx(end, abs=math.radians(1))


@pytest.mark.parametrize("sigma", [1, 2, 3])
def test_noise_is_measured_while_the_joint_moves_and_in_spite_of_a_jump(sigma):
    meter, random, time = NoiseMeter(), Random(sigma), 0.0
    for step in range(600):
        time += random.uniform(0.007, 0.013)
        signal = 500 + 100 * math.sin(2 * time) + (300 if step > 500 else 0)
        meter.update(time, round(random.gauss(signal, sigma)))
    assert meter.noise == pytest.approx(sigma, rel=0.2)


@pytest.mark.parametrize("sigma", [1, 2, 3])
def test_the_filtered_position_stays_well_inside_the_default_tolerance(sigma):
    sensor, smoother, random = load_rig("ksr10").drivetrain.axes[0].sensor, Smoother(), Random(0)
    errors = [smoother.update(n / 100, round(random.gauss(0, sigma)))[0] for n in range(2000)]
    assert 4 * np.std(errors[100:]) < sensor.tolerance_at(smoother.noise) < 2.4 * sigma
