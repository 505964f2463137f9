"""Short forms of `./run bench accuracy`, and arms that are not as their rig says."""

from dataclasses import replace

import pytest
from arms import traced

from benchmarks.accuracy import WIRING, figures, random_plan, scored_reports, table_4_plan
from mouse_arm.robot.local.arm import SimulatedLink


def off_nominal(**factors):
    def scaled(motor):
        return replace(motor, **{key: getattr(motor, key) * by for key, by in factors.items()})

    axes = tuple(replace(axis, motor=scaled(axis.motor)) for axis in WIRING.axes)
    return replace(WIRING, axes=axes)


def assert_accurate(reports):
    found = figures(reports)
    assert found["sensed"] <= 1
    assert found["true"] <= 2
    assert found["closures"] <= 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
def test_the_papers_sixteen_moves_end_within_a_count(seed):
    reports = scored_reports(table_4_plan(), SimulatedLink(WIRING, seed))
    assert len(reports) == 16
    assert_accurate(reports)


@pytest.mark.slow
def test_two_hundred_short_moves_of_all_joints_leave_no_drift():
    reports = scored_reports(random_plan(200, seed=3, span=0.01), SimulatedLink(WIRING, 3))
    assert_accurate(reports)
    assert figures(reports)["drift"] < 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "factors",
    [
        {"coast": 1.6},
        {"coast": 0.5},
        pytest.param({"speed": 1.4}, marks=pytest.mark.xfail(strict=True, reason="2.15 closures")),
        {"speed": 0.6},
        {"spin_up": 2},
    ],
)
def test_an_arm_that_differs_from_its_rig_is_learned(factors):
    robot = SimulatedLink(WIRING, 0, actual=off_nominal(**factors))
    assert_accurate(scored_reports(random_plan(30, seed=0, span=0.03), robot)[10:])


def test_learning_the_coast_removes_the_overshoot():
    robot = SimulatedLink(WIRING, 0, actual=off_nominal(coast=2))
    overshoots = []
    for move in range(1, 9):
        trace = traced(robot)
        robot.move({"lift": 0.01 * move})
        farthest = max(positions["lift"] for _, positions in trace.positions)
        overshoots.append((farthest - 0.01 * move) / 0.0508e-3)
    assert overshoots[0] > 10
    assert abs(sum(overshoots[4:]) / 4) < 3.6  # the spread of this coast from stop to stop


@pytest.mark.parametrize("coast", [1.0, 1.5])
@pytest.mark.parametrize("seed", range(5))
def test_a_joint_sent_to_its_limit_stays_within_five_counts_of_it(seed, coast):
    robot = SimulatedLink(WIRING, seed, actual=off_nominal(coast=coast))
    trace = traced(robot)
    for _ in range(3):
        robot.move({"lift": 0.01, "wrist": 0.2})
        robot.move({"lift": 0.0, "wrist": 0.0})
        assert set(robot.sensed().values()) == {0.0}
    for axis in WIRING.axes:
        assert min(axis.total(seen[axis.name]) for _, seen in trace.positions) >= -5
