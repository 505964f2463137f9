"""Short forms of `./run bench physics_relays`: ringing, play and slow relays on the lift."""

import re
from dataclasses import replace

import pytest
from arms import driven, seconds_until

from benchmarks.physics_relays import ROWS, lift_of, score_row
from mouse_arm.control.goal import Ending
from mouse_arm.control.servos.hunting import MOST_TRIES

STEP = 0.0508e-3
ROW = {row.name: row for row in ROWS}
SHORT_MOVES = [0.01, 0.0104, 0.0101, 0.013, 0.0122, 0.0125, 0.006, 0.0062, 0.0059, 0.008]


@pytest.mark.slow
@pytest.mark.parametrize("name", ROW)
def test_every_move_arrives_and_claims_no_more_than_is_true(name):
    score = score_row(ROW[name], moves=8, seed=1)
    assert (score.arrived, score.overclaims) == (8, 0)
    assert score.largest_uncertainty == 0 or "XOR" in name


@pytest.mark.parametrize("name", ["20 Hz spring, XOR", "15 Hz spring, XOR"])
def test_a_joint_that_rings_behind_an_xor_gate_says_how_wrong_it_may_be(name):
    robot, worst = lift_of(ROW[name]), 0.0
    for move in range(1, 9):
        outcome = robot.move({"lift": 0.002 * move})
        error = abs(robot.true()["lift"] - robot.sensed()["lift"])
        assert outcome.ending is Ending.DONE
        assert error <= outcome.uncertainty["lift"] + STEP
        worst = max(worst, error)
    assert worst > 3 * STEP
    assert "wire A and B" in outcome.message
    assert outcome.uncertainty == robot.uncertainty()
    assert outcome.uncertainty["reach"] == 0

    assert robot.home(["lift"]).ending is Ending.DONE
    assert abs(robot.true()["lift"]) - 2 * STEP <= robot.uncertainty()["lift"]


def test_counts_that_a_ringing_joint_really_loses_still_stop_the_arm():
    robot = lift_of(ROW["20 Hz spring, XOR"])
    for target in SHORT_MOVES[:4]:
        robot.move({"lift": target})
    goal = robot.controller.move(["lift"], [0.05])
    robot.wait(0.3)
    robot.arm.device.counters["lift"].doubt += 6
    assert "may have lost 6 counts" in robot.finish(goal).message


@pytest.mark.parametrize("first", [0.0001, 0.0005, 0.01])
def test_a_joint_that_rings_slowly_is_done_only_when_it_is_still(first):
    robot = lift_of(ROW["6 Hz spring, A and B"])
    for target in (first, first + 0.003):
        assert robot.move({"lift": target}).ending is Ending.DONE
        for _ in range(50):
            robot.tick()
            assert abs(robot.true()["lift"] - target) < 2 * STEP


@pytest.mark.parametrize("name", ["as the rig says", "15 Hz spring, XOR", "6 Hz spring, A and B"])
@pytest.mark.parametrize("distance", [0.0004, 0.01])
def test_a_welded_relay_is_found_as_soon_on_a_joint_that_rings(name, distance):
    robot = lift_of(ROW[name])
    robot.move({"lift": 0.005})
    robot.controller.move_by(["lift"], [distance])
    seconds_until(robot, lambda: driven(robot))
    robot.arm.plant.relays["lift"][0].welded = True
    seconds_until(robot, lambda: robot.supervisor.faults)
    assert robot.outputs.time - robot.outputs.motors[1].opened_at < 0.2
    assert "cut motor power" in robot.supervisor.faults["lift"]


def test_relays_too_slow_for_the_tolerance_stop_early_and_name_one_that_they_reach():
    row = replace(ROW["15 ms to open"], tolerance=None)
    robot = lift_of(row)
    outcomes = (robot.move({"lift": target}) for target in SHORT_MOVES)
    failure = next(it for it in outcomes if it.ending is not Ending.DONE)
    assert failure.closures < MOST_TRIES
    named = float(re.search(r'"tolerance: ([\d.]+) mm"', failure.message)[1]) / 1000
    assert named < 8 * STEP
    robot = lift_of(replace(row, tolerance=named))
    assert all(robot.move({"lift": target}).ending is Ending.DONE for target in SHORT_MOVES)


def test_a_small_move_back_crosses_the_play_without_overshooting():
    robot = lift_of(ROW["2 mm of play"])
    robot.move({"lift": 0.01})
    for target in (0.005, 0.0055, 0.0052, 0.0057):
        way = 1 if target > robot.sensed()["lift"] else -1
        goal = robot.controller.move(["lift"], [target])
        while goal.outcome is None:
            robot.tick()
            assert (robot.true()["lift"] - target) * way < 8 * STEP
        assert goal.outcome.ending is Ending.DONE
