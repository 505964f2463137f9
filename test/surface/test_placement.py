import math

import numpy as np
import pytest
from surfaces import BALL, PLANE, with_sensor

from mouse_arm.surface.observability import advise


def test_a_ball_sensor_counts_x_towards_rising_azimuth_and_y_towards_rising_elevation():
    on_x_axis = with_sensor(BALL, 0, elevation=0.0)
    assert on_x_axis.matrix[:2] @ [0, 0, 1] == pytest.approx([0.1, 0])
    assert on_x_axis.matrix[:2] @ [0, -1, 0] == pytest.approx([0, 0.1])


def test_roll_turns_both_axes_about_the_outward_normal_and_flip_y_mirrors_one():
    rolled = with_sensor(BALL, 0, elevation=0.0, roll=math.pi / 2)
    assert rolled.sensors[0].axes == pytest.approx(np.array([[0, 0, 1], [0, -1, 0]]))
    flipped = with_sensor(rolled, 0, flip_y=True)
    assert flipped.sensors[0].axes == pytest.approx(np.array([[0, 0, 1], [0, 1, 0]]))


def test_a_floor_sensor_counts_its_own_motion():
    facing_left = with_sensor(PLANE, 0, x=0.05, y=0.0, yaw=math.pi / 2)
    assert facing_left.matrix[:2] == pytest.approx(np.array([[0, 1, 0.05], [-1, 0, 0]]))


def test_a_sensor_at_the_pole_can_be_shifted_without_turning():
    at_pole = with_sensor(BALL, 0, elevation=math.pi / 2).sensors[0]
    moved = at_pole.shifted(np.array([0.01, 0.0]))
    assert moved.frame[2] - at_pole.frame[2] == pytest.approx(0.01 * at_pole.axes[0], abs=1e-4)
    assert moved.axes[1] == pytest.approx(at_pole.axes[1])


def test_the_papers_rig_has_the_papers_top_speed_and_is_weakest_about_z():
    advice = advise(BALL)
    assert math.degrees(advice.top_speed.min()) == pytest.approx(650, rel=0.01)
    assert advice.weakest_words == "a turn about z"
    assert advice.resolution[2] == pytest.approx(12.7e-6 / (0.1 * math.cos(math.radians(54.4))))
    assert advice.blind_spots == {"a": None, "b": None, "c": None}


def test_a_sensor_cannot_be_lost_when_the_others_face_each_other():
    opposite = with_sensor(with_sensor(BALL, 0, elevation=0.0), 1, elevation=0.0, azimuth=math.pi)
    assert advise(opposite).blind_spots == {"a": None, "b": None, "c": "a turn about x"}
