"""A rig's `simulation` section reaches the simulated parts, and nothing else."""

import re
from pathlib import Path

import numpy as np
import pytest

import mouse_arm
from mouse_arm import InputError, load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.sim.arm.world import World

COUNT = 0.0508e-3


@pytest.fixture
def rig_with(tmp_path):
    def load(name, simulation, edit=lambda text: text):
        text = load_rig(name).path.read_text().partition("\nsimulation:")[0]
        (path := tmp_path / "rig.yaml").write_text(f"{edit(text)}\nsimulation: {simulation}\n")
        return load_rig(path)

    return load


class Recorder:
    """A plant that moves its joints as it is told, and notes the lift's voltages."""

    def __init__(self, rig):
        self.places, self.voltages = dict.fromkeys(rig.arm.names, 0.0), []

    def step(self, seconds, terminals):
        self.voltages.append(terminals.get("lift", (0, 0))[0])

    def positions(self):
        return self.places


def advance(world, seconds):
    """Returns how many edges there were."""
    until, edges = world.now + seconds, -1
    while world.now < until:
        world.run_until_edge(until)
        edges += 1
    return edges


def test_a_key_at_the_top_holds_for_each_joint_that_does_not_give_its_own(rig_with):
    text = "{supply: 80 %, payload: 50 g, joints: {lift: {supply: 1.2, backlash: 0.5 mm}}}"
    drivetrain = rig_with("cylindrical", text).drivetrain
    simulation = drivetrain.simulation
    assert [simulation.of(name).supply for name in ("waist", "lift")] == [0.8, 1.2]
    assert simulation.of("lift").true_motor(drivetrain.motors["lift"]).backlash == 0.0005
    assert simulation.true_arm(drivetrain.arm).payload == 0.05
    assert (drivetrain.motors["lift"].backlash, drivetrain.arm.payload) == (0, 0)


def test_an_arm_without_wiring_may_have_one(rig_with):
    rig = rig_with("scara", "{supply: 10 %}", lambda text: text.partition("\nwiring:")[0])
    drivetrain = rig.require_drivetrain()
    robot = SimulatedLink(drivetrain, 0)
    assert "does not count" in robot.move({drivetrain.axes[0].name: 0.1}).message


@pytest.mark.parametrize(
    ("rig", "simulation", "message"),
    [
        ("cylindrical", "{joints: {lifts: {}}}", 'Did you mean "lift"'),
        ("cylindrical", "{fiction: 0.1}", 'Did you mean "friction"'),
        ("cylindrical", "{friction: 30}", 'Write it like "5 %"'),
        ("cylindrical", "{bounce: 3}", 'Write it like "2 ms"'),
        ("cylindrical", "{backlash: 1 deg}", 'of "lift": backlash: .* not a unit of length'),
        ("cylindrical", "{joints: {lift: {backlash: 0.5}}}", "a tenth of the joint's range"),
        ("cylindrical", "{joints: {lift: {speed: 3 m/s}}}", "counts a second"),
        ("cylindrical", "{joints: {lift: {end_stops: [1 mm, 2 mm]}}}", "starts at 0.0 mm"),
        ("cylindrical", "{joints: {lift: {bow: 1 %}}}", "the joint has no potentiometer"),
        ("articulated", "{bounce: 1 ms}", "the arm has no relays"),
        ("ball", "{}", "is for an arm"),
    ],
)
def test_a_mistake_is_named_with_its_line(rig_with, rig, simulation, message):
    with pytest.raises(InputError, match=rf"rig.yaml:\d+: .*{message}"):
        rig_with(rig, simulation)


def test_only_the_simulator_reads_it():
    package = Path(mouse_arm.__file__).parent
    readers = {
        path.relative_to(package).parts[0]
        for path in package.rglob("*.py")
        if re.search(r"\.simulation\b", path.read_text())
    }
    assert readers == {"rig", "sim"}


def test_a_slow_relay_bounces_as_it_closes_and_the_plant_gets_the_means(rig_with):
    text = "{close_delay: 15.5 ms, open_delay: 12.25 ms, jitter: 0, bounce: 3 ms}"
    rig = rig_with("cylindrical", text)
    world = World(rig.drivetrain, 0, plant=(plant := Recorder(rig)))
    for levels in (1 << rig.drivetrain.motors["lift"].bridge.forward, 0):
        world.set_levels(levels)
        advance(world, 0.03)
    share = plant.voltages[16]
    assert 0.2 <= share <= 0.8
    closing = [0] * 15 + [share / 2, share, share, (share + 1) / 2]
    assert plant.voltages[:45] == pytest.approx(closing + [1] * 23 + [0.25, 0, 0])


def test_a_sensor_slips_one_way_and_hides_its_hysteresis_at_a_reversal(rig_with):
    rig = rig_with("cylindrical", "{joints: {lift: {slip_forward: 10 %}, reach: {hysteresis: 4}}}")
    world = World(rig.drivetrain, 0, plant=(plant := Recorder(rig)))
    edges = []
    for joint, place in (("lift", 100), ("lift", 0), ("reach", 100), ("reach", 0)):
        plant.places[joint] = (place + 10) * COUNT if joint == "lift" else place * COUNT
        edges.append(advance(world, 0.05))
    assert edges == pytest.approx([99, 100, 98, 96], abs=1)


def test_a_potentiometer_has_its_bow_and_its_noise(rig_with):
    world = World(rig_with("ksr10", "{bow: 2 %, noise: 3}").drivetrain, 0)
    readings = [world.sensors["waist"].read(0.0) for _ in range(2000)]
    assert np.mean(readings) == pytest.approx(1023 * 0.52, abs=0.3)
    assert np.std(readings) == pytest.approx(3, abs=0.2)


def test_readings_that_measure_a_bow_do_not_add_to_it(rig_with):
    def measured(text):  # a quarter of the way along, three quarters of the bow
        points = "{-135 deg: 0, -67.5 deg: 271, 0 deg: 532, 135 deg: 1023}"
        return text.replace("{-135 deg: 0, 135 deg: 1023}", points)

    drivetrain = rig_with("ksr10", "{bow: 2 %, noise: 0}", measured).drivetrain
    world = World(drivetrain, 0, start={"waist": np.radians(-67.5)})
    assert [world.sensors[name].read(0.0) for name in ("waist", "wrist")] == [271, 532]


def test_a_supported_arm_falls_only_once_it_is_released(rig_with):
    world = World(rig_with("articulated", "{}").drivetrain, 0)
    world.supported = True
    advance(world, 5)
    assert world.positions()["shoulder"] == 0
    world.release()
    advance(world, 0.3)
    assert world.positions()["shoulder"] > 0.1
