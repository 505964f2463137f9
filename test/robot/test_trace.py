"""The history that `run --plot` draws."""

import math
from itertools import pairwise
from random import Random

from arms import robot_of, traced

from mouse_arm import load_rig
from mouse_arm.messages.lease import MotorOutput, Outputs
from mouse_arm.robot.trace import CAPACITY, Trace

KSR10 = load_rig("ksr10").drivetrain


def waist_at(position):
    return dict.fromkeys(KSR10.arm.names, 0.0) | {"waist": position}


def test_a_short_run_is_kept_whole():
    robot, seen = robot_of("ksr10"), []
    trace = traced(robot)
    robot.controller.move(["waist"], [0.2])
    for _ in range(100):
        robot.tick()
        seen.append((robot.now(), robot.sensed()))
    assert trace.positions == seen


def test_a_long_wait_on_noisy_sensors_does_not_cost_a_move_its_shape():
    trace, random, step = Trace(KSR10), Random(0), KSR10.axes[0].sensor.scale
    for tick in range(10 * CAPACITY):
        trace.add_positions(tick / 100, waist_at(min(tick / 200, 1) + random.uniform(-step, step)))
        assert len(trace.positions) <= CAPACITY
    move = [seen["waist"] for time, seen in trace.positions if time <= 2]
    assert max(after - before for before, after in pairwise(move)) < 6 * step
    assert move[0] < step and move[-1] > 1 - 4 * step


def test_a_long_run_keeps_its_envelope_from_start_to_end_and_a_brief_excursion():
    trace, ticks = Trace(KSR10), 10 * CAPACITY
    for tick in range(ticks):
        trace.add_positions(tick / 100, waist_at(2.0 if tick == 777 else math.sin(tick / 10)))
        assert len(trace.positions) <= CAPACITY
    assert (7.77, waist_at(2.0)) in trace.positions
    assert (trace.positions[0][0], trace.positions[-1][0]) == (0, (ticks - 1) / 100)
    for start in range(0, ticks // 100, 10):
        part = [seen["waist"] for time, seen in trace.positions if start <= time < start + 10]
        assert min(part) < -0.99 and max(part) > 0.99


def test_the_directions_are_bounded_and_keep_a_lone_reversal():
    trace = Trace(KSR10)
    for change in range(3 * CAPACITY):
        motor = MotorOutput("waist", change % 2 == 1, change == 100, 0, 0, True, 0.0, 0.0, 0)
        trace.add_outputs(change, Outputs(0, change, (motor,), False, 0, ""))
    assert len(trace.directions) <= CAPACITY
    assert (100, {"waist": -1}) in trace.directions
