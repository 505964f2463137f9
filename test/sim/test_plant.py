"""The simulated arm is as hard to control as the manual says."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from mouse_arm import load_rig
from mouse_arm.rig.simulation import JointPhysics, Simulation
from mouse_arm.sim.arm.relay import Relay
from mouse_arm.sim.arm.world import World
from mouse_arm.sim.devices.connector import Connector

WIRING = load_rig("cylindrical").drivetrain
LIFT = WIRING.axes[1].motor
STEP = 0.0508e-3


def assert_spans(values, low, high):
    margin = (high - low) / 20
    assert low <= min(values) < low + margin
    assert high - margin < max(values) <= high


def test_a_relay_closes_after_6_to_8_ms_and_opens_after_3_to_5():
    relay = Relay(LIFT.bridge.forward, LIFT.bridge, JointPhysics(), Random(0))
    delays = []
    for levels in [1 << LIFT.bridge.forward, 0] * 200:
        relay.set_levels(levels, 0.0)
        delays.append(relay.switches_at)
        relay.switch()
    assert_spans(delays[::2], 0.006, 0.008)
    assert_spans(delays[1::2], 0.003, 0.005)


def test_a_fast_sensor_steps_in_bursts_at_least_133_us_apart_and_loses_nothing():
    fast = Simulation({"lift": JointPhysics(speed=0.25)})
    world, edges = World(replace(WIRING, simulation=fast), 0), []
    for voltage, until in ((1, 0.3), (0, 1.0)):
        world.force("lift", voltage)
        while world.now < until:
            world.run_until_edge(until)
            edges += [world.now] * (world.now < until)
    assert min(b - a for a, b in pairwise(edges)) == pytest.approx(133e-6)
    assert abs(len(edges) - world.positions()["lift"] / STEP) < 1


def test_sensors_start_in_any_state():
    pinout = WIRING.pinouts()[0]
    assert len({Connector(World(WIRING, seed), pinout).read() for seed in range(100)}) == 16


def test_a_joint_cut_off_at_its_target_overshoots_by_about_20_counts():
    overshoots = []
    for seed in range(20):
        plant = World(WIRING, seed)
        idle = 1 << 1 | 1 << 14
        plant.set_levels(idle | 1 << LIFT.bridge.forward)
        while plant.positions()["lift"] < 200 * STEP:
            plant.run_until_edge(5)
        plant.set_levels(idle)
        while plant.now < 5:
            plant.run_until_edge(5)
        overshoots.append(plant.positions()["lift"] / STEP - 200)
    assert np.mean(overshoots) == pytest.approx(20, abs=1.5)


def test_closing_both_relays_is_noticed():
    plant = World(WIRING, 0)
    plant.set_levels(1 << 1 | 1 << 14 | 1 << LIFT.bridge.forward | 1 << LIFT.bridge.reverse)
    plant.run_until_edge(0.01)
    assert plant.shorts == 1
