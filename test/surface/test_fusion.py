from itertools import combinations

import numpy as np
import pytest
from surfaces import BALL, PLANE, seeded

from mouse_arm.surface.fusion import METHODS, Fusion


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [2, 3])
def test_it_recovers_the_turn_that_moved_the_surface_under_the_sensors(method, count):
    ball, turn = BALL.with_sensors(BALL.sensors[:count]), np.array([0.3, -0.2, 0.5])
    pairs = zip(ball.sensors, ball.places, strict=True)
    readings = np.concatenate([sensor.axes @ np.cross(turn, place) for sensor, place in pairs])
    assert Fusion(ball).whole.solve(readings[None], method)[0] == pytest.approx(turn)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("placement", [BALL, PLANE])
@pytest.mark.parametrize("motion", [[0, 0, 0], [1, 0, 0], [0, 0, 1]])
def test_it_is_right_at_rest_and_where_some_axes_read_nothing(method, placement, motion):
    readings = np.round(placement.matrix @ motion, 12)
    assert Fusion(placement).whole.solve(readings[None], method)[0] == pytest.approx(
        motion, abs=1e-9
    )


def test_triplets_are_weighted_as_in_the_papers_equations_3_to_7():
    readings = seeded().normal(size=6)
    total, weights = np.zeros(3), np.zeros(3)
    for triplet in map(list, combinations(range(6), 3)):
        if (first := abs(np.linalg.det(BALL.matrix[triplet]))) > 1e-12:
            terms = np.linalg.inv(BALL.matrix[triplet]) * readings[triplet]
            weight = first * abs(terms.sum(axis=1)) / abs(terms).sum(axis=1)
            total, weights = total + weight * terms.sum(axis=1), weights + weight
    assert Fusion(BALL).whole.solve(readings[None], "triplets")[0] == pytest.approx(total / weights)


def test_a_sensor_that_is_left_out_has_no_say_and_one_alone_gives_the_two_axes_that_it_sees():
    readings = np.tile(BALL.matrix @ [1, 2, 3], (2, 1))
    readings[:, :2] = 99
    used = np.array([[False, True, True], [False, False, True]])
    both, alone = Fusion(BALL).solve(readings, used)
    assert both == pytest.approx([1, 2, 3])
    normal = BALL.sensors[2].frame[2]
    assert alone == pytest.approx(both - (both @ normal) * normal)
