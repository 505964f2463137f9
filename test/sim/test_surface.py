import math

import numpy as np
import pytest

from mouse_arm import load_rig
from mouse_arm.sim.surface import motions
from mouse_arm.sim.surface.device import SimulatedSurface
from mouse_arm.sim.surface.sensors import Dropout, as_built, out_of_step, record

BALL = load_rig("ball").ball
PLANE = load_rig("planar").plane


def totals_at(rig, seed, times):
    surface = SimulatedSurface(load_rig(rig), seed)
    rows = []
    for time in times:
        surface.advance(time)
        rows.append(surface.counts().totals)
    return np.array(rows)


@pytest.mark.parametrize("rig", ["ball", "planar"])
def test_it_is_still_moving_after_several_laps(rig):
    assert abs(np.diff(totals_at(rig, 0, [100.0, 100.1]), axis=0)).max() > 500


def test_totals_depend_on_the_seed_and_not_on_how_often_they_are_read():
    often = totals_at("ball", 1, np.linspace(0, 2, 777))[-1]
    assert (often == totals_at("ball", 1, [2.0])[-1]).all()
    assert (often != totals_at("ball", 2, [2.0])[-1]).any()


@pytest.mark.parametrize("motion", motions.tour(BALL), ids=lambda motion: motion.name)
def test_the_papers_motions_run_at_100_degrees_a_second_and_end_on_the_mark(motion):
    speeds = np.degrees(np.linalg.norm(motion.steps, axis=1)) / motions.TICK
    assert speeds == pytest.approx(100, rel=0.01)
    assert abs(motion.poses[-1]) == pytest.approx([0, 0, 0, 1], abs=1e-9)


def test_the_figure_of_eight_is_driven_forward_for_its_length():
    motion = motions.figure_of_eight(10.0)
    assert motion.duration == pytest.approx(40.0)
    assert motion.steps.sum(axis=0) == pytest.approx([10, 0, 0], abs=1e-4)


def test_built_rigs_are_a_degree_and_one_and_a_half_percent_off():
    random = np.random.default_rng(0)
    built = [as_built(BALL, random).sensors[0] for _ in range(400)]
    assert np.std([sensor.elevation for sensor in built]) == pytest.approx(math.radians(1), rel=0.1)
    assert np.std([sensor.cpi for sensor in built]) == pytest.approx(30, rel=0.1)


def test_noise_is_one_percent_of_each_10_ms():
    samples = record(PLANE, motions.straight(np.array([5.0, 0, 0])), np.random.default_rng(0))
    readings = np.diff(samples.totals[::10, 0])
    assert readings.mean() == pytest.approx(0.0025 / 0.0254 * 2000, rel=1e-3)
    assert readings.std() / readings.mean() == pytest.approx(0.01, rel=0.1)


def test_a_sensor_counts_no_faster_than_its_limit():
    slow = motions.straight(np.array([0.25, 0, 0]))
    fast = motions.Motion("2.5 m/s for a second", slow.poses, 10 * slow.steps)
    assert record(PLANE, fast, np.random.default_rng(0)).totals[-1, 0] == pytest.approx(
        45 * 2000, rel=0.01
    )


def test_a_dropout_loses_its_share_of_one_sensors_counts():
    motion = motions.straight(np.array([0.254, 0, 0]))
    dropout = Dropout(1, start=0.0, end=motion.duration / 2)
    totals = record(PLANE, motion, np.random.default_rng(0), [dropout], noise=0).totals[-1]
    assert totals[::2] == pytest.approx([20_000, 10_000, 20_000, 20_000], abs=20)


def test_mice_out_of_step_report_at_their_own_rates_and_lose_nothing():
    random = np.random.default_rng(0)
    samples = record(PLANE, motions.straight(np.array([0.25, 0, 0])), random)
    delivered = out_of_step(samples, [125, 250, 500, 1000], random)
    reports = (np.diff(delivered.totals[:, ::2], axis=0) != 0).sum(axis=0)
    assert reports == pytest.approx([125, 250, 500, 1000], abs=1)
    assert (delivered.totals[-1] == samples.totals[-1]).all()
