import math
from dataclasses import replace

import numpy as np
import pytest
from surfaces import (
    BALL,
    BY_HAND,
    EIGHT,
    PLANE,
    ball_loops,
    degrees_between,
    follow,
    hand_logs,
    seeded,
    with_sensor,
)

from mouse_arm.calibration.surface.evidence import Log
from mouse_arm.calibration.surface.procedure import calibrate
from mouse_arm.errors import MouseArmError
from mouse_arm.sim.surface.motions import Motion, ball_loop, floor_loop, straight
from mouse_arm.sim.surface.sensors import Dropout, as_built, record

TRUE_BALL = as_built(BALL, seeded())
TRUE_PLANE = as_built(PLANE, seeded())


def logs(true, moves, dropouts=()):
    return [Log(f"loop{n}", each) for n, each in enumerate(hand_logs(true, moves, dropouts), 1)]


def error(placement, true, dropouts=()):
    """In degrees, after a turn that the fit has not seen."""
    samples = record(true, BY_HAND, seeded(2), dropouts, noise=0)
    return degrees_between(follow(placement, samples)[0], BY_HAND.poses[-1])


def test_three_loops_calibrate_a_ball_even_for_the_loss_of_a_sensor():
    found = calibrate(BALL, logs(TRUE_BALL, ball_loops()))
    assert (found.missing, found.remounted, found.left_out) == ([], {}, {})
    assert error(BALL, TRUE_BALL) > 3
    assert error(found.placement, TRUE_BALL) < 0.4
    assert max(error(found.placement, TRUE_BALL, [Dropout(n, 0.0)]) for n in range(3)) < 0.6
    assert [round(check.turns) for check in found.checks] == [2, 2, 2]
    # Only one loop tells the scale about z, so a fit that has not seen it cannot close it.
    assert np.degrees(np.linalg.norm(found.checks[2].after)) > 1


def test_it_notices_a_sensor_that_is_backwards_and_one_that_is_mirrored():
    true = with_sensor(with_sensor(TRUE_BALL, 0, roll=math.pi), 2, flip_y=True)
    found = calibrate(BALL, logs(true, ball_loops()))
    assert found.remounted == {"a": "mounted backwards", "c": "mirrored in y"}
    assert error(found.placement, true) < 0.4


@pytest.mark.slow
def test_a_spell_of_blindness_does_not_spoil_the_fit():
    found = calibrate(BALL, logs(TRUE_BALL, ball_loops(), [Dropout(1, 1.0, 2.0)]))
    assert found.left_out["loop1"] == ["b"]
    assert error(found.placement, TRUE_BALL) < 0.4


def test_a_scale_that_is_far_off_does_not_turn_four_turns_into_five():
    true = replace(TRUE_BALL, radius=0.116)
    moves = [ball_loop(axis, n, np.zeros(3)) for axis, n in zip(np.eye(3), [4, 1, 2], strict=True)]
    found = calibrate(BALL, logs(true, moves))
    assert [round(check.turns) for check in found.checks] == [4, 1, 2]
    assert error(found.placement, true) < 0.4


def test_it_names_the_axis_that_no_loop_turned_about():
    assert calibrate(BALL, logs(TRUE_BALL, ball_loops()[:2])).missing == ["whole turns about z"]


def test_retraced_motion_tells_nothing():
    there = BY_HAND.steps[:1000]
    back = Motion("there and back", BY_HAND.poses[:2001], np.vstack([there, -there[::-1]]))
    missing = calibrate(BALL, logs(TRUE_BALL, [back])).missing
    assert missing == [f"whole turns about {axis}" for axis in "xyz"]


@pytest.mark.slow
def test_a_loop_that_does_not_close_is_named():
    x, y, z = ball_loops()
    short = Motion("30° short", y.poses[:-300], y.steps[:-300])
    with pytest.raises(MouseArmError, match="loop2: does not end where it should"):
        calibrate(BALL, logs(TRUE_BALL, [x, short, z, y]))


def test_a_log_at_rest_is_refused():
    rest = Motion("rest", BY_HAND.poses, 0 * BY_HAND.steps)
    with pytest.raises(MouseArmError, match="loop1: nothing moves"):
        calibrate(BALL, logs(TRUE_BALL, [rest]))


def floor_logs(true):
    kinds = [(0.15, 2, 2), (0.1, -2, 0), (0.0, 0, 2), (0.0, 0, -1)]
    [pushed] = hand_logs(true, [straight(np.array([1.0, 0, 0]))])
    loops = logs(true, [floor_loop(*kind, np.zeros(3)) for kind in kinds])
    return [*loops, Log("ruler", pushed, distance=1.0)]


@pytest.mark.slow
def test_a_floor_rig_of_usb_mice_gets_its_mirroring_and_its_scale():
    mice = [
        replace(each, flip_y=True, cpi=np.multiply(each.cpi, 1.05)) for each in TRUE_PLANE.sensors
    ]
    true = TRUE_PLANE.with_sensors(mice)
    found = calibrate(PLANE, floor_logs(true))
    assert found.remounted == dict.fromkeys("abcd", "mirrored in y")
    assert found.placement.count_sizes == pytest.approx(true.count_sizes, rel=0.005)
    end, _ = follow(found.placement, record(true, EIGHT, seeded(2), noise=0))
    assert end == pytest.approx([0, 0, 0], abs=0.01)
    # No loop shows the origin, so it stays where the rig file has it.
    assert found.placement.places.mean(axis=0) == pytest.approx([0, 0], abs=0.001)


@pytest.mark.slow
def test_two_floor_sensors_need_a_loop_with_a_corner():
    drawn, true = (each.with_sensors(each.sensors[::2]) for each in (PLANE, TRUE_PLANE))
    given = floor_logs(true)
    [advice] = calibrate(drawn, given).missing
    assert "a quarter turn on the spot" in advice

    legs = [[0.5, 0, 0], [0, 0, math.pi / 2], [0, 0.5, 0], [0, 0, -math.pi / 2]]
    corner = Motion("corner", np.zeros((8001, 3)), np.repeat(legs, 2000, axis=0) / 2000)
    assert calibrate(drawn, given + logs(true, [corner])).missing == []
