"""The built-in plant, held against the motor equation, a pendulum's energy and MuJoCo."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from mouse_arm import load_rig
from mouse_arm.rig.simulation import JointPhysics, Simulation
from mouse_arm.sim.arm.mechanics.built_in import BuiltInPlant
from mouse_arm.sim.arm.mujoco_plant import MujocoPlant
from mouse_arm.sim.arm.plant import STEP

ARTICULATED = load_rig("articulated")
CYLINDRICAL = load_rig("cylindrical")
SPEED, SPIN_UP, FRICTION, STALL = 75 * math.tau / 60, 0.05, 0.15, 0.88  # of `articulated`
FREE_SPEED = SPEED / (1 - FRICTION)
FULL, BRAKE, OPEN = (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)
JAMMED = (-1e-12, 1e-12)


def plant_of(rig=ARTICULATED, start=None, seed=0, payload=None, joints=None, **physics):
    """By default it is weightless, and its motors never vary."""
    shared = JointPhysics(**{"variation": 0.0, "mass": 0.0} | physics)
    each = {name: replace(shared, **(joints or {}).get(name, {})) for name in rig.arm.names}
    drivetrain = replace(rig.drivetrain, simulation=Simulation(each, payload))
    return BuiltInPlant(drivetrain, seed, start or {})


def run(plant, seconds, **terminals):
    """The joints' positions after each step, by name. Motors that are not named brake."""
    terminals, rows = dict.fromkeys(plant.positions(), BRAKE) | terminals, []
    for _ in range(round(seconds / STEP)):
        plant.step(STEP, terminals)
        rows.append(list(plant.positions().values()))
    return dict(zip(plant.positions(), np.array(rows).T, strict=True))


def final_speed(track):
    return (track[-1] - track[-2]) / STEP


@pytest.mark.parametrize(("voltage", "supply", "load"), [(1, 1, 0), (0.5, 1, 0), (1, 0.6, 0.2)])
def test_a_start_follows_the_motor_equation(voltage, supply, load):
    plant = plant_of(supply=supply, load=load, self_locking=True)
    track = run(plant, 0.3, waist=(voltage, 1))["waist"]
    times, speed = STEP * np.arange(1, 301), (voltage * supply - FRICTION - load) * FREE_SPEED
    assert track == pytest.approx(speed * (times + SPIN_UP * np.expm1(-times / SPIN_UP)), abs=2e-5)


def test_static_friction_is_a_fifth_over_kinetic():
    plant = plant_of()
    assert not run(plant, 0.1, waist=(1.19 * FRICTION, 1))["waist"].any()
    assert plant.resting
    run(plant, 0.1, waist=(1.21 * FRICTION, 1))
    creep = run(plant, 0.5, waist=(1.1 * FRICTION, 1))["waist"]
    assert final_speed(creep) == pytest.approx(0.1 * FRICTION * FREE_SPEED, rel=1e-3)


def test_a_freewheeling_motor_coasts_against_friction_alone():
    axes = tuple(
        replace(it, motor=replace(it.motor, bridge=replace(it.motor.bridge, freewheels=True)))
        for it in ARTICULATED.drivetrain.axes
    )
    plant = plant_of(replace(ARTICULATED, drivetrain=replace(ARTICULATED.drivetrain, axes=axes)))
    released = run(plant, 1, waist=FULL)["waist"][-1]
    coast = run(plant, 1, waist=OPEN)["waist"][-1] - released
    assert coast == pytest.approx(SPEED**2 * SPIN_UP / (2 * FRICTION * FREE_SPEED), rel=1e-3)


def test_speed_and_coast_are_the_rigs_and_vary_by_a_tenth():
    plant, speeds, coasts = plant_of(CYLINDRICAL, variation=0.1), [], []
    for _ in range(100):
        track = run(plant, 0.35, lift=FULL)["lift"]
        speeds.append(final_speed(track) / 0.03)
        coasts.append(2 * (run(plant, 0.12)["lift"][-1] - track[-1]) / final_speed(track) / 0.06)
    assert (min(speeds), max(speeds)) == pytest.approx((0.9, 1.1), abs=0.01)
    assert (min(coasts), max(coasts)) == pytest.approx((0.88, 1.09), abs=0.03)  # with more friction


def test_the_links_inertia_adds_to_the_spin_up():
    plant = plant_of(mass=0.1, self_locking=True)
    rods = 0.2 * 0.4**2 / 3  # the outstretched arm, about the waist
    lag = SPIN_UP + rods * FREE_SPEED / STALL
    track = run(plant, lag, waist=FULL)["waist"]
    assert final_speed(track) == pytest.approx(SPEED * (1 - 1 / math.e), rel=0.01)


def test_a_frictionless_pendulum_keeps_its_energy_and_has_its_period():
    still = {"end_stops": JAMMED, "self_locking": True}
    joints = {"elbow": {"mass": 0.1, "spin_up": 1e-6}, "waist": still, "shoulder": still}
    plant = plant_of(friction=0.0, joints=joints)
    swing = run(plant, 5, elbow=OPEN)["elbow"]
    turns = np.flatnonzero(np.diff(np.sign(np.diff(swing))))
    assert np.abs(np.sin(swing[turns])).max() < 0.01  # back at the height that it fell from
    # A rod that swings through 180° takes 1.18034 times as long as in small swings.
    period = 1.18034 * math.tau * math.sqrt(2 * 0.2 / (3 * 9.81))
    assert 2 * np.diff(turns).mean() * STEP == pytest.approx(period, rel=0.005)


def test_a_load_sinks_a_braked_joint_unless_its_gears_lock():
    sinking = run(plant_of(load=0.4), 0.6)["waist"]
    assert final_speed(sinking) == pytest.approx(-(0.4 - FRICTION) * FREE_SPEED, rel=1e-3)
    locked = plant_of(load=0.4, self_locking=True)
    assert not run(locked, 0.1)["waist"].any()
    assert final_speed(run(locked, 0.6, waist=(-1, 1))["waist"]) == pytest.approx(-SPEED, rel=1e-3)


def test_a_payload_may_be_added_while_it_runs():
    plant = plant_of(mass=0.03)
    assert not run(plant, 0.1)["shoulder"].any()
    plant.set_payload(0.1)
    assert run(plant, 0.1)["shoulder"][-1] > 0.01


def test_a_reversal_crosses_the_play_unless_a_load_keeps_the_link_on_one_flank():
    for load, lost in ((0.0, 0.04), (0.1, 0.0)):
        plant = plant_of(backlash=0.04, load=load, self_locking=True)
        leads = []
        for voltage in (1, -1):
            run(plant, 0.1, waist=(voltage, 1))
            link = run(plant, 0.2)["waist"][-1]
            leads.append(plant.motors["waist"].position - link)
        assert leads[0] - leads[1] == pytest.approx(lost)


def test_the_sensed_part_rings_at_its_frequency_and_dies_away_by_its_damping():
    plant = plant_of(CYLINDRICAL, ringing=20.0, damping=0.05)
    run(plant, 0.5, lift=FULL)
    run(plant, 0.1)
    ringing = run(plant, 0.25)["lift"] - plant.motors["lift"].position
    peaks = np.flatnonzero(np.diff(np.sign(np.diff(ringing))) < 0) + 1
    assert np.diff(peaks).mean() * STEP == pytest.approx(1 / 20, rel=0.02)
    decrement = math.log(ringing[peaks[0]] / ringing[peaks[1]])
    assert decrement == pytest.approx(math.tau * 0.05, rel=0.02)
    run(plant, 2)
    assert plant.resting


def test_end_stops_end_the_travel_either_way():
    plant = plant_of(end_stops=(-0.1, 0.2))
    assert run(plant, 0.3, waist=FULL)["waist"].max() == 0.2
    assert run(plant, 0.3, waist=(-1, 1))["waist"].min() == -0.1


@pytest.mark.parametrize(("payload", "seed"), [(0.0, 0), (0.0, 1), (0.1, 2)])
def test_the_same_voltages_move_it_as_they_move_mujoco(payload, seed):
    pytest.importorskip("mujoco", reason='needs the extra "physics"')
    start, random = {"shoulder": -1.0, "elbow": 0.5}, Random(seed)
    ours = plant_of(start=start, mass=0.1, payload=payload)
    nominal = replace(ARTICULATED.drivetrain, simulation=Simulation())
    theirs = MujocoPlant(replace(ARTICULATED, drivetrain=nominal), start)
    theirs.payload = payload
    worst = travel = 0.0
    for _ in range(8):
        terminals = {name: (random.uniform(-1, 1), 1.0) for name in ARTICULATED.arm.names}
        expected, found = run(theirs, 0.25, **terminals), run(ours, 0.25, **terminals)
        worst = max(worst, *(np.abs(found[it] - expected[it]).max() for it in found))
        travel += sum(np.abs(np.diff(it)).sum() for it in expected.values())
    assert travel > math.radians(500)
    assert worst < math.radians(0.75)
