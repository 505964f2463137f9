import math
from dataclasses import replace

import numpy as np
import pytest
from surfaces import (
    BALL,
    BY_HAND,
    PLANE,
    TREADMILL,
    at_100_hz,
    degrees_between,
    follow,
    seeded,
    steady,
)

from mouse_arm.errors import InputError
from mouse_arm.messages.counts import Counts
from mouse_arm.sim.surface.motions import straight
from mouse_arm.sim.surface.sensors import Dropout, out_of_step, record
from mouse_arm.surface.health.monitor import SensorFault
from mouse_arm.surface.live import LiveTracker, Pacer
from mouse_arm.surface.poses import PLANAR_POSES

TURN = at_100_hz(record(BALL, BY_HAND, seeded()))


def stream(placement, samples):
    zeros = (0,) * len(placement.axis_names)
    return [
        Counts(1, time, placement.axis_names, tuple(totals), tuple(exact_at.repeat(2)), zeros)
        for time, totals, exact_at in zip(
            samples.times, samples.totals, samples.exact_at, strict=True
        )
    ]


def feed(tracker, counts):
    estimates = []
    for each in counts:
        tracker.add(each)
        estimates.append(tracker.fuse())
    return estimates


def test_live_and_offline_end_at_the_same_pose_and_so_does_a_backlog():
    offline, _ = follow(BALL, TURN)
    assert degrees_between(feed(LiveTracker(BALL), stream(BALL, TURN))[-1].pose, offline) < 1e-3
    behind = LiveTracker(BALL)
    for counts in stream(BALL, TURN):
        behind.add(counts)
    assert degrees_between(behind.fuse().pose, offline) < 1e-3


@pytest.mark.parametrize("epoch", [2, 1], ids=["new epoch", "rewound recording"])
def test_a_restart_is_not_motion(epoch):
    tracker = LiveTracker(BALL)
    counts = stream(BALL, TURN[:150])
    before = feed(tracker, counts)[-1].pose
    at_rest = [replace(counts[0], epoch=epoch, time=t, edge_times=(t,) * 6) for t in (0.0, 0.01)]
    after = feed(tracker, at_rest)[-1]
    assert degrees_between(after.pose, before) < 1e-3
    assert after.velocity == pytest.approx([0, 0, 0])


def test_a_late_message_changes_nothing():
    tracker, counts = LiveTracker(BALL), stream(BALL, TURN[:20])
    *_, late, last = feed(tracker, [*counts[:19], counts[10], counts[19]])
    assert late is None
    assert last.pose == pytest.approx(feed(LiveTracker(BALL), counts)[-1].pose)


def test_a_reset_makes_the_present_pose_the_start():
    tracker, counts = LiveTracker(BALL), stream(BALL, TURN[:100])
    feed(tracker, counts[:50])
    tracker.reset()
    assert (
        degrees_between(feed(tracker, counts[50:])[-1].pose, follow(BALL, TURN[49:100])[0]) < 1e-3
    )


def test_a_sensor_that_goes_blind_is_named_within_100_ms():
    tracker = LiveTracker(BALL)
    samples = record(BALL, BY_HAND, seeded(), [Dropout(1, start=0.2)])
    feed(tracker, stream(BALL, samples[:301:4]))
    assert tracker.verdict.faults == {1: SensorFault.BLIND}


@pytest.mark.parametrize(
    ("report", "fault"),
    [
        ({"quality": (0, 0, 0, 0, 50, 50)}, SensorFault.LIFTED),
        ({"lost": (1, 0, 0, 1, 0, 0)}, SensorFault.SATURATED),
    ],
)
def test_an_axis_that_only_troubled_sensors_see_is_marked_as_unmeasured(report, fault):
    tracker, counts = LiveTracker(BALL), stream(BALL, TURN[:13])
    estimates = feed(tracker, counts[:10] + [replace(each, **report) for each in counts[10:]])
    frame = BALL.sensors[2].frame
    for index, estimate in enumerate(estimates[10:], start=10):
        true = BY_HAND.steps[10 * index - 10 : 10 * index].sum(axis=0) / 0.01
        assert frame[:2] @ estimate.velocity == pytest.approx(frame[:2] @ true, abs=0.06)
        assert np.diag(frame @ estimate.covariance @ frame.T) == pytest.approx([0, 0, 1e6], abs=1)
    assert tracker.verdict.faults == {0: fault, 1: fault}
    assert tracker.unseen_time == pytest.approx(0.03)


def test_no_estimate_is_made_while_every_sensor_is_lifted():
    counts = stream(BALL, TURN[:13])
    lifted = [replace(each, quality=(0,) * 6) for each in counts[10:]]
    assert feed(LiveTracker(BALL), counts[:10] + lifted)[10:] == [None] * 3


def test_a_doubtful_velocity_has_a_covariance_that_covers_either_sensor_being_right():
    samples = record(TREADMILL, steady((1, [1, 1, 1])), seeded(), [Dropout(1, 0.5, share=0.2)])
    tracker = LiveTracker(TREADMILL)
    last = feed(tracker, stream(TREADMILL, at_100_hz(samples)))[-1]
    assert tracker.doubtful_time == pytest.approx(0.5, abs=0.05)
    assert last.velocity == pytest.approx([0.2, 1, 0.6], abs=0.06)
    assert math.sqrt(last.covariance[2, 2]) >= 0.4


def test_mice_out_of_step_give_a_smooth_velocity():
    samples = record(PLANE, straight(np.array([0.1, 0, 0])), seeded(), noise=0)
    mice = out_of_step(samples, [125, 125, 500, 1000], seeded())
    estimates = filter(None, feed(LiveTracker(PLANE), stream(PLANE, mice[:380:4])))
    velocities = np.array([each.velocity for each in estimates if each.time > 0.02])
    assert len(velocities) > 30
    assert velocities[:, 0] == pytest.approx(0.25, rel=0.02)


def test_the_covariances_match_the_scatter():
    motion, random = straight(np.array([0.5, 0, 0])), seeded()
    estimates = feed(LiveTracker(PLANE), stream(PLANE, record(PLANE, motion, random)[::4]))[1:]
    scatter = np.var([estimate.velocity for estimate in estimates], axis=0)
    assert np.diag(estimates[-1].covariance)[::2] == pytest.approx(scatter[::2], rel=0.3)

    ends = [follow(PLANE, record(PLANE, motion, random)[::100])[0] for _ in range(200)]
    tracker = LiveTracker(PLANE)
    last = feed(tracker, stream(PLANE, record(PLANE, motion, random)[::50]))[-1]
    claimed = PLANAR_POSES.covariance(last.pose, tracker.drift)
    assert np.diag(claimed) == pytest.approx(np.var(ends, axis=0), rel=0.3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"names": tuple("uvwxyz")}, "has no a_x"),
        ({"totals": (1, 2)}, "for each name"),
        ({"time": math.nan}, "finite times"),
    ],
)
def test_counts_that_do_not_suit_the_rig_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        LiveTracker(BALL).add(replace(stream(BALL, TURN[:1])[0], **change))


def test_the_pacer_keeps_its_mean_rate_through_jitter_and_a_rewind():
    pacer = Pacer(250)
    times = np.arange(4000) * 0.001 + seeded().uniform(0, 0.0005, 4000)
    for _ in range(2):
        assert sum(pacer.is_due(1, time) for time in times) == pytest.approx(1000, abs=1)
