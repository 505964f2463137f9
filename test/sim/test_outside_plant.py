"""`connect(plant=...)`: our relays, sensors and controller on physics that a user wrote."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

from mouse_arm import InputError, MouseArmError, Plant, connect, load_rig
from mouse_arm.rig.simulation import Simulation
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.sim.arm.assembly import SimulatedArm


class FirstOrderMotors:
    """Each joint's speed follows its voltage with a lag, against dry friction."""

    def __init__(self, rig, **start):
        self.axes = load_rig(rig).drivetrain.axes
        self.places = {axis.name: start.get(axis.name, axis.origin) for axis in self.axes}
        self.speeds = dict.fromkeys(self.places, 0.0)
        self.steps = []

    def step(self, seconds, terminals):
        self.steps.append((seconds, terminals))
        for axis in self.axes:
            (voltage, conducting), motor = terminals[axis.name], axis.motor
            friction = motor.dead_band or 0.2
            free_speed, rate = motor.speed / (1 - friction), seconds / motor.spin_up
            speed = self.speeds[axis.name]
            speed += rate * (voltage * free_speed - conducting * speed)
            speed = math.copysign(max(abs(speed) - rate * friction * free_speed, 0), speed)
            self.speeds[axis.name] = speed
            self.places[axis.name] += speed * seconds

    def positions(self):
        return self.places


class Scripted:
    """Moves the first joint along a function of time, whatever the motors do."""

    def __init__(self, rig, path):
        self.names, self.path, self.time = load_rig(rig).arm.names, path, 0.0

    def step(self, seconds, terminals):
        self.time += seconds

    def positions(self):
        return dict.fromkeys(self.names, 0.0) | {self.names[0]: self.path(self.time)}


@pytest.mark.parametrize("rig", ["cylindrical", "articulated", "ksr10"])
def test_an_arm_starts_where_its_plant_is_and_arrives_by_the_plant(rig):
    plant = FirstOrderMotors(rig, waist=0.5)
    scale = plant.axes[0].sensor.scale
    with connect(rig, plant=plant) as robot:
        assert robot.positions["waist"] == pytest.approx(0.5, abs=1.5 * scale)
        robot.move({"waist": 0.7})
    assert plant.places["waist"] == pytest.approx(0.7, abs=3 * scale)
    assert max(seconds for seconds, _ in plant.steps) <= 0.001
    assert isinstance(plant, Plant)


def test_terminals_are_means_over_the_step_and_a_rig_that_says_nothing_brakes():
    plant = FirstOrderMotors("cylindrical")
    with connect("cylindrical", plant=plant) as robot:
        robot.move({"lift": "5 mm"})
    voltages = [terminals["lift"][0] for _, terminals in plant.steps]
    assert max(voltages) == 1
    assert any(0.01 < voltage < 0.99 for voltage in voltages)  # a contact closed inside a step
    assert {pair[1] for _, terminals in plant.steps for pair in terminals.values()} == {1}


def test_a_freewheeling_bridge_conducts_only_while_it_drives(tmp_path):
    text = load_rig("articulated").path.read_text()
    rig = tmp_path / "freewheeling.yaml"
    rig.write_text(text.replace("pwm: D3,", "pwm: D3, freewheels: true,"))
    plant = FirstOrderMotors(rig)
    with connect(rig, plant=plant) as robot:
        robot.move({"waist": -0.1})
    waist = [terminals["waist"] for _, terminals in plant.steps]
    assert waist[0] == (0, 0)
    assert min(waist)[0] < -0.15
    assert all(abs(voltage) <= conducting + 1e-9 < 1.001 for voltage, conducting in waist)
    steady = [now for before, now in pairwise(waist) if before == now]
    assert all(conducting == pytest.approx(abs(voltage)) for voltage, conducting in steady)


@pytest.mark.parametrize("rig", ["articulated", "ksr10"])
def test_sensors_follow_a_joint_that_rings_with_its_motor_off(rig):
    drivetrain = replace(load_rig(rig).drivetrain, simulation=Simulation())  # noise of one step
    axis = drivetrain.axes[0]
    plant = Scripted(rig, lambda time: 0.3 * math.exp(-3 * time) * math.sin(20 * time))
    arm, totals = SimulatedArm(drivetrain, 0, plant=plant), []
    for tick in range(1, 100):
        arm.advance(tick * 0.01)
        counts = arm.counts()
        true = axis.total(plant.path(counts.time))
        totals.append(counts.totals[0] - axis.sensor.zero)
        assert totals[-1] == pytest.approx(true, abs=3)  # noise, a count and a frame
    assert min(totals) < -25 < 25 < max(totals)


def fails(time):
    return 1 / 0 if time > 0.5 else 0.0


@pytest.mark.parametrize(
    ("path", "message"),
    [
        (lambda time: math.nan if time > 0.5 else 0.0, r'at 0.50\d s: .* nan for "waist"'),
        (lambda time: "0", "has '0' for \"waist\""),
        (fails, r"positions\(\) raised ZeroDivisionError"),
    ],
)
def test_a_plant_that_fails_is_named_with_the_time(path, message):
    plant = Scripted("cylindrical", path)
    with pytest.raises(MouseArmError, match=message), connect("cylindrical", plant=plant) as robot:
        robot.wait(1)


def test_a_plant_that_leaves_out_a_joint_is_refused():
    with pytest.raises(MouseArmError, match='leaves out "lift"'):
        SimulatedLink(load_rig("cylindrical").drivetrain, 0, plant=FirstOrderMotors("ksr10"))


@pytest.mark.parametrize(
    ("rig", "options", "message"),
    [
        ("ksr10", {"hardware": "real"}, "for the simulator"),
        ("ksr10", {"ros": True}, "in this process"),
        ("ball", {}, "no arm"),
        ("ksr10", {"plant": "mine"}, "Give an object"),
        ("ksr10", {"plant": FirstOrderMotors}, "Give an object"),
    ],
)
def test_a_plant_needs_a_simulated_arm_in_this_process(rig, options, message):
    with pytest.raises(InputError, match=message):
        connect(rig, **{"plant": FirstOrderMotors("ksr10")} | options)
