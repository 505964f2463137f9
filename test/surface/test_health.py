from dataclasses import replace

import numpy as np
import pytest
from surfaces import (
    BALL,
    BY_HAND,
    EIGHT,
    PLANE,
    degrees_between,
    follow,
    seeded,
    steady,
    with_sensor,
)

from mouse_arm.sim.surface.motions import TICK, Motion, straight
from mouse_arm.sim.surface.sensors import Dropout, as_built, out_of_step, record
from mouse_arm.surface.tracker import track


@pytest.mark.parametrize("sensor", range(3))
@pytest.mark.parametrize(
    ("share", "reported", "cause"),
    [(0, False, "blind"), (0.5, False, "slipping"), (0, True, "lifted")],
)
def test_a_failed_sensor_is_named_left_out_and_taken_back(sensor, share, reported, cause):
    dropout = Dropout(sensor, 1.0, 2.0, share, reported)
    end, [episode] = follow(BALL, record(BALL, BY_HAND, seeded(), [dropout]))
    assert (episode.sensor, episode.cause) == (BALL.names[sensor], cause)
    assert (episode.start, episode.end) == pytest.approx((1.0, 2.0), abs=0.1)
    assert degrees_between(end, BY_HAND.poses[-1]) < 1


def test_a_blind_mouse_is_told_from_one_that_is_only_slow_to_report():
    samples = record(BALL, BY_HAND, seeded(), [Dropout(2, 1.0)])
    end, [episode] = follow(BALL, out_of_step(samples, [125, 125, 1000], seeded()))
    assert (episode.sensor, episode.cause) == ("c", "blind")
    assert degrees_between(end, BY_HAND.poses[-1]) < 1


def test_a_sensor_at_its_speed_limit_is_left_out():
    ball = with_sensor(BALL, 0, max_speed=0.08)
    end, episodes = follow(ball, record(ball, BY_HAND, seeded()))
    assert {(episode.sensor, episode.cause) for episode in episodes} == {("a", "saturated")}
    assert degrees_between(end, BY_HAND.poses[-1]) < 1


def test_a_tighter_tolerance_finds_a_slighter_slip():
    samples = record(BALL, BY_HAND, seeded(), [Dropout(1, 1.0, 2.0, share=0.9)])
    end, episodes = follow(replace(BALL, tolerance=0.025), samples)
    assert {episode.sensor for episode in episodes} == {"b"}
    assert degrees_between(end, BY_HAND.poses[-1]) < 1


def test_four_floor_sensors_can_lose_two():
    samples = record(PLANE, EIGHT, seeded(), [Dropout(0, 1.0, 3.0), Dropout(1, 2.0, 3.0)])
    end, episodes = follow(PLANE, samples)
    assert [(each.sensor, each.cause) for each in episodes] == [("a", "blind"), ("b", "blind")]
    assert end == pytest.approx([0, 0, 0], abs=0.02)


@pytest.mark.parametrize("count", [2, 3])
def test_with_one_sensor_left_its_two_axes_go_on_and_the_third_is_not_known(count):
    ball = BALL.with_sensors(BALL.sensors[:count])
    samples = record(ball, BY_HAND, seeded(), [Dropout(n, 1.0, 2.0) for n in range(count - 1)])
    _, episodes = follow(ball, samples)
    assert {episode.sensor for episode in episodes} == {None, *ball.names[:-1]}
    assert any("nothing sees a turn about" in episode.cause for episode in episodes)
    turned = np.vstack([it.motions for it in track(ball, [samples])])[1050:1950].sum(axis=0)
    east, north, _ = frame = ball.sensors[-1].frame
    true = BY_HAND.steps[1050:1950].sum(axis=0)
    assert frame @ turned == pytest.approx([east @ true, north @ true, 0], abs=0.01)


def test_a_sensor_is_taken_back_at_rest():
    samples = record(BALL, steady((1, [0, 0, 1]), (2, [0, 0, 0])), seeded(), [Dropout(1, 0.5, 1)])
    _, [episode] = follow(BALL, samples)
    assert (episode.sensor, episode.cause) == ("b", "blind")
    assert episode.end < 1.8


PAIR = PLANE.with_sensors([PLANE.sensors[0], PLANE.sensors[3]])  # left and right


def test_a_blind_sensor_of_a_pair_is_not_taken_for_a_pivot():
    samples = record(PAIR, straight(np.array([0.5, 0, 0])), seeded(), [Dropout(0, 1.0)])
    end, episodes = follow(PAIR, samples)
    assert {episode.sensor for episode in episodes} == {"a", None}
    assert episodes[-1].end == samples.times[-1]
    assert end == pytest.approx([0.5, 0, 0], abs=0.05)


@pytest.mark.parametrize("before", [[0, 0, 0], [0.12, 0, 0]], ids=["from rest", "from driving"])
def test_a_pivot_on_a_sensor_is_not_taken_for_blindness(before):
    share = np.clip(np.arange(2000) / 500 - 1, 0, 1)[:, None]
    steps = TICK * ((1 - share) * before + share * [0.06, -0.06, 1.0])
    end, episodes = follow(
        PAIR, record(PAIR, Motion("pivot", np.zeros((2001, 3)), steps), seeded())
    )
    assert episodes == []
    assert end[2] == pytest.approx(1.25, abs=0.01)


TIMES = np.arange(len(BY_HAND.steps)) * TICK
PACES = {
    "steady": 1 + 0 * TIMES,
    "creeping": 0.003 + 0 * TIMES,
    "in jerks": 2.0 * (np.sin(9 * TIMES) > 0),
    "shaken": 2 * np.sin(40 * TIMES),
}


@pytest.mark.parametrize("pace", PACES)
@pytest.mark.parametrize("usb", [False, True])
@pytest.mark.parametrize(
    ("drawn", "motion"), [(BALL, BY_HAND), (PLANE, EIGHT)], ids=["ball", "floor"]
)
def test_sound_sensors_are_never_blamed_even_before_calibration(drawn, motion, usb, pace):
    steps = motion.steps[: len(TIMES)] * PACES[pace][:, None] * 0.8
    random = seeded()
    samples = record(as_built(drawn, random), Motion(pace, BY_HAND.poses, steps), random)
    if usb:
        samples = out_of_step(samples, [125, 1000, 500, 125][: len(drawn.sensors)], random)
    assert follow(drawn, samples)[1] == []
    assert not any(stretch.mismatch for stretch in track(drawn, [samples]))
