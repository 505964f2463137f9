"""Two sensors have one spare reading, so they can notice a fault but not say whose it is."""

import math
from dataclasses import replace

import numpy as np
import pytest
from surfaces import TREADMILL, follow, seeded, steady, with_sensor

from mouse_arm.sim.surface.sensors import Dropout, as_built, record
from mouse_arm.surface.fusion import METHODS
from mouse_arm.surface.tracker import track

STRAIGHT, CURVE = [0, -2, 0], [0, -2, 1]
OBLIQUE = with_sensor(TREADMILL, 0, azimuth=math.radians(135))


def summed(placement, samples, method="least_squares"):
    return sum(stretch.motions.sum(axis=0) for stretch in track(placement, [samples], method))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("placement", [TREADMILL, OBLIQUE], ids=["square", "oblique"])
def test_a_glitch_before_a_straight_run_is_in_doubt_only_while_it_lasts(placement, method):
    samples = record(
        placement, steady((1, CURVE), (5, STRAIGHT)), seeded(), [Dropout(1, 0.85, 1.0)]
    )
    _, [doubt] = follow(placement, samples, method)
    assert doubt.cause == "side counts nothing while rear moves"
    assert (doubt.start, doubt.end) == pytest.approx((0.85, 1.0), abs=0.04)
    assert summed(placement, samples, method)[1] == pytest.approx(-12, rel=0.02)


@pytest.mark.parametrize("placement", [TREADMILL, OBLIQUE], ids=["square", "oblique"])
def test_a_burst_of_false_counts_is_in_doubt_only_while_it_lasts(placement):
    samples = record(placement, steady((4, STRAIGHT)), seeded())
    burst = np.outer(np.clip(samples.times - 1, 0, 0.1), [0, 0, 8000, 0]).round()
    samples = replace(samples, totals=samples.totals + burst)
    _, [doubt] = follow(placement, samples)
    assert (doubt.start, doubt.end) == pytest.approx((1.0, 1.1), abs=0.04)
    assert summed(placement, samples)[1] == pytest.approx(-8, rel=0.02)


def test_a_sidestep_that_ends_abruptly_is_no_fault():
    samples = record(TREADMILL, steady((1, [1, -2, 0]), (3, STRAIGHT)), seeded())
    assert follow(TREADMILL, samples)[1] == []


def test_a_sensor_that_stays_silent_is_blind_until_the_readings_agree_again():
    samples = record(TREADMILL, steady((3, CURVE), (3, STRAIGHT)), seeded(), [Dropout(1, 1.0)])
    _, [doubt, blind, gap] = follow(TREADMILL, samples)
    assert (blind.sensor, blind.cause) == ("side", "blind")
    assert gap.cause == "without side, nothing sees a turn about x"
    assert (doubt.start, gap.start, gap.end) == pytest.approx((1.0, 1.5, 3.0), abs=0.05)
    assert summed(TREADMILL, samples) == pytest.approx([0, -12, 3], abs=0.03)


def mismatch(true, motion, dropouts=()):
    *_, last = track(TREADMILL, [record(true, motion, seeded(), dropouts)])
    return last.mismatch


@pytest.mark.parametrize("back", [1, -1], ids=["one way", "there and back"])
@pytest.mark.parametrize(
    ("cpi", "sensor", "ratio"), [(1200, "rear", 0.75), (3200, "side", 0.5), (-1280, "rear", -0.8)]
)
def test_a_steady_disagreement_is_given_as_a_ratio(cpi, sensor, ratio, back):
    walk = steady((2, [0.5, -1, 1]), (2, [0.5, -1, back]))
    found = mismatch(with_sensor(TREADMILL, 0, cpi=(cpi, 1600)), walk)
    assert (found.sensor, found.ratio) == (sensor, pytest.approx(ratio, abs=0.02))


def test_mounting_errors_and_passing_faults_are_no_steady_disagreement():
    assert mismatch(as_built(TREADMILL, seeded()), steady((10, STRAIGHT))) is None
    assert mismatch(TREADMILL, steady((6, CURVE)), [Dropout(1, 1.0, 3.0, share=0.5)]) is None
    assert mismatch(TREADMILL, steady((6, CURVE)), [Dropout(1, 0.2)]) is None
