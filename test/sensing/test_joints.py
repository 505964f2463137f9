import math
from dataclasses import replace

import numpy as np
import pytest

from mouse_arm import MouseArmError, load_rig
from mouse_arm.messages.counts import Counts
from mouse_arm.sensing.joints import CountRate, JointEstimator

FRAME = 1 / 1500


def sample(total, time, epoch=1):
    return Counts(epoch, time, ("j",), (total,), (time,), (0,))


def rates(speed, stops_at=math.inf, seconds=6):
    """The estimates at 100 Hz, for edges that are each put off to the sensor's next frame."""
    steps = np.arange(1, abs(speed) * min(stops_at, seconds)) / abs(speed)
    edges = np.concatenate([[0], np.ceil(steps / FRAME) * FRAME])
    estimator = CountRate()
    times = np.arange(0, seconds, 0.01)
    seen = np.searchsorted(edges, times, side="right") - 1
    estimates = [
        estimator.update(time, n * np.sign(speed), edges[n])
        for time, n in zip(times, seen, strict=True)
    ]
    return times, np.array(estimates)


def test_position_follows_equation_9():
    estimator = load_rig("cylindrical").drivetrain.estimator()
    names = ("waist", "lift", "reach", "wrist")
    estimator.update(Counts(1, 0.0, names, (1532, 4742, 2003, -1544), (0.0,) * 4, (0,) * 4))
    waist, lift, reach, wrist = (joint.position for joint in estimator.joints.values())
    assert math.degrees(waist) == pytest.approx(0.0508 * 1532 / 80.5 * 180 / math.pi)
    assert math.degrees(wrist) == pytest.approx(0.0508 * -1544 / 38.5 * 180 / math.pi)
    assert (lift, reach) == pytest.approx((0.240894, 0.101752), abs=1e-6)


@pytest.mark.parametrize("speed", [2, 3.3, -7, 45, 590, -3000])
def test_a_steady_speed_is_read_within_two_percent_at_every_sample(speed):
    times, estimates = rates(speed)
    assert estimates[(times > 1.1) & (times < 5.5)] == pytest.approx(speed, rel=0.02)


@pytest.mark.parametrize(("speed", "within"), [(3, 1.0), (590, 0.07)])
def test_velocity_falls_steadily_to_exactly_zero_at_rest(speed, within):
    times, estimates = rates(speed, stops_at=3)
    assert np.all(np.diff(estimates[times >= 3]) <= 0)
    assert np.all(estimates[times >= 3 + within] == 0)


def test_a_late_or_repeated_sample_changes_nothing():
    estimator = JointEstimator({"j": 0.5}, {"j": 0.0})
    assert estimator.update(sample(10, time=2.0))
    assert not estimator.update(sample(4, time=1.0))
    assert not estimator.update(sample(10, time=2.0))
    assert estimator.joints["j"].position == 5


def test_a_restart_is_no_motion_but_drops_the_reference():
    estimator = JointEstimator({"j": 0.5}, {"j": 0.0})
    estimator.update(sample(100, time=9.0))
    estimator.update(sample(3, time=0.1, epoch=2))
    assert (estimator.joints["j"].position, estimator.joints["j"].velocity) == (50, 0)
    assert not estimator.joints["j"].referenced
    estimator.update(sample(5, time=0.2, epoch=2))
    assert estimator.joints["j"].position == 51


def test_counts_of_another_rig_are_refused():
    with pytest.raises(MouseArmError, match="one rig"):
        JointEstimator({"other": 1.0}, {"other": 0.0}).update(sample(1, time=0.0))


@pytest.mark.parametrize(
    "change", [{"totals": ()}, {"lost": (0, 0)}, {"time": math.nan}, {"zeros": (math.inf,)}]
)
def test_malformed_counts_are_refused_and_change_nothing(change):
    estimator = JointEstimator({"j": 1.0}, {"j": 0.0})
    with pytest.raises(MouseArmError, match="malformed"):
        estimator.update(replace(sample(1, 0.1), **change))
    assert estimator.update(sample(2, 0.1))
    assert estimator.joints["j"].position == 2
