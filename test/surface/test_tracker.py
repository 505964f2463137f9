import numpy as np
import pytest
from surfaces import BALL, BY_HAND, EIGHT, PLANE, degrees_between, follow, miss, seeded

from mouse_arm.sim.surface.sensors import Dropout, out_of_step, record
from mouse_arm.surface.alignment import infer_report_times
from mouse_arm.surface.fusion import METHODS
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import all_poses, track

TURN = record(BALL, BY_HAND, seeded(), noise=0)


@pytest.mark.parametrize("method", METHODS)
def test_without_noise_a_ball_is_followed_all_the_way(method):
    errors = miss(BALL, BY_HAND.poses, all_poses(BALL, TURN, method))
    assert np.degrees(abs(errors)).max() < 0.03


def test_without_noise_a_floor_robot_is_followed_all_the_way():
    poses = all_poses(PLANE, record(PLANE, EIGHT, seeded(), noise=0))
    assert poses == pytest.approx(EIGHT.poses, abs=2e-4)


def test_rate_and_jitter_do_not_matter():
    kept = seeded().random(len(TURN)) < 0.1
    kept[[0, -1]] = True
    assert degrees_between(follow(BALL, TURN[kept])[0], follow(BALL, TURN)[0]) < 0.02


def test_the_size_of_the_pieces_does_not_matter():
    samples = record(BALL, BY_HAND, seeded(), [Dropout(0, 1.0, 2.0)])
    samples = out_of_step(samples, [125, 500, 1000], seeded())
    pieces = (samples[start : start + 37] for start in range(0, len(samples), 37))
    *_, last = track(BALL, pieces)
    assert last.poses[-1] == pytest.approx(follow(BALL, samples)[0], abs=1e-9)


@pytest.mark.parametrize("logged", [False, True], ids=["live", "logged"])
def test_mice_out_of_step_are_brought_to_common_times(logged):
    mice = out_of_step(TURN, [125, 250, 1000], seeded())
    unaligned = Samples.in_step(mice.times, mice.totals)
    samples = infer_report_times(unaligned) if logged else mice

    def worst(samples):
        errors = miss(BALL, BY_HAND.poses, all_poses(BALL, samples)[: len(TURN)])
        return np.degrees(abs(errors)).max()

    assert worst(samples) < 0.05
    assert worst(unaligned) > 0.3
    assert follow(BALL, samples)[1] == []


def test_times_too_large_to_add_to_still_end():
    samples = TURN[:1001:100]
    late = Samples.in_step(1.7e18 + 1e9 * samples.times, samples.totals)
    assert degrees_between(follow(BALL, late)[0], BY_HAND.poses[1000]) < 0.5
