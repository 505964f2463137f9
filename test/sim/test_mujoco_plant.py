"""The MuJoCo plant against the motor's equation and the statics of the arm, then in use."""

import json
import math
import subprocess
import sys

import pytest
from tools import require_mujoco

from mouse_arm import InputError, MujocoPlant, connect, load_rig

UP = -math.pi / 2  # of the shoulder of `articulated`
SPEED = 75 * math.tau / 60
TASK = "steps: [move: {lift: 5 mm, waist: 3 deg}]"


@pytest.fixture(autouse=True)
def _needs_mujoco():
    require_mujoco()


@pytest.fixture
def plant_of(tmp_path):
    """Makes a bundled rig's plant, with this `simulation` section in place of its own."""

    def make(name, physics="", start=None, without=""):
        text = load_rig(name).path.read_text().partition("\nsimulation:")[0].replace(without, "")
        (tmp_path / "rig.yaml").write_text(text + f"\nsimulation: {{{physics}}}" * bool(physics))
        return MujocoPlant(tmp_path / "rig.yaml", start)

    return make


def travel(plant, joint, seconds, voltage=0.0, conducting=1.0):
    """How far one joint goes, while the others brake."""
    before = plant.positions()
    terminals = dict.fromkeys(before, (0.0, 1.0)) | {joint: (voltage, conducting)}
    for _ in range(round(seconds * 1000)):
        plant.step(0.001, terminals)
    return plant.positions()[joint] - before[joint]


@pytest.mark.parametrize("without", ["", ", stall_torque: 0.88 N·m"], ids=["known", "unknown"])
@pytest.mark.parametrize("duty", [1.0, -0.5])
def test_a_bare_motor_has_its_rigs_speed_spin_up_and_dead_band(plant_of, duty, without):
    plant = plant_of("articulated", "mass: 0", without=without)
    speed = math.copysign(SPEED * (abs(duty) - 0.15) / 0.85, duty)
    assert travel(plant, "waist", 1, duty) == pytest.approx(speed * (1 - 0.05), rel=0.001)
    assert travel(plant, "waist", 1, duty) == pytest.approx(speed, rel=0.001)


def test_the_links_inertia_adds_to_the_spin_up(plant_of):
    plant = plant_of("articulated")
    plant.model.opt.gravity = 0
    lag = 1 - travel(plant, "waist", 1, 1.0) / SPEED
    inertia, damping = 0.2 * 0.4**2 / 3, 0.88 * 0.85 / SPEED
    assert lag == pytest.approx(0.05 + inertia / damping, rel=0.02)


def test_a_motor_that_freewheels_is_stopped_by_friction_alone(plant_of):
    plant = plant_of("articulated", "mass: 0")
    travel(plant, "waist", 1, 1.0)
    deceleration = 0.15 * SPEED / 0.85 / 0.05
    assert travel(plant, "waist", 1, 0, 0) == pytest.approx(SPEED**2 / 2 / deceleration, rel=0.01)


@pytest.mark.parametrize(("duty", "moves"), [(0.175, False), (0.185, True)])
def test_static_friction_is_a_fifth_more_than_the_dead_band(plant_of, duty, moves):
    assert (travel(plant_of("articulated", "mass: 0"), "waist", 1, duty) > 1e-9) == moves


def test_friction_holds_a_load_without_creep_until_a_payload_overcomes_it(plant_of):
    plant = plant_of("articulated", start={"shoulder": UP, "elbow": "90 deg"})  # 11 % of stall
    assert abs(travel(plant, "elbow", 10)) < 1e-9
    plant.payload = "25 g"  # 16.7 %, where 18 % breaks it away
    assert abs(travel(plant, "elbow", 10)) < 1e-8
    plant.payload = 0.035
    assert travel(plant, "elbow", 0.5) > 0.05


def test_the_true_masses_and_payload_are_carried_once(plant_of):
    plant = plant_of("articulated", "mass: 30 g, payload: 50 g")
    assert plant.payload == 0.05
    assert plant.model.body("waist_link").subtreemass == pytest.approx([0.14])


def test_true_speed_friction_supply_and_load_replace_the_rigs(plant_of):
    physics = "mass: 0, speed: 6 rad/s, friction: 25 %, supply: 80 %, load: 10 %, spin_up: 20 ms"
    plant = plant_of("articulated", physics)
    assert travel(plant, "waist", 1, 1) == pytest.approx(8 * (0.8 - 0.25 - 0.1) * 0.98, rel=0.002)


@pytest.mark.parametrize("play", ["0", "2 deg"])
def test_a_self_locking_joint_holds_any_load_and_lowers_it_at_its_own_speed(plant_of, play):
    plant = plant_of("articulated", f"mass: 0, load: 60 %, self_locking: true, backlash: {play}")
    travel(plant, "waist", 1)
    assert abs(travel(plant, "waist", 2)) + abs(travel(plant, "waist", 1, 0.5)) < 1e-6
    travel(plant, "waist", 1, -1)
    assert travel(plant, "waist", 1, -1) == pytest.approx(-SPEED, rel=0.001)


def test_a_sensed_part_rings_at_its_frequency_and_damping(plant_of):
    plant = plant_of("cylindrical", "joints: {lift: {ringing: 20 Hz, damping: 5 %}}")
    travel(plant, "lift", 0.5, 1)
    travel(plant, "lift", 0.2)
    first, second = (max(abs(travel(plant, "lift", 0.001)) for _ in range(50)) for _ in range(2))
    assert second / first == pytest.approx(math.exp(-0.05 * math.tau), rel=0.03)


def test_a_joint_trails_its_motor_by_half_the_play_either_way():
    plant = MujocoPlant("ksr10")
    for way in (1, -1):
        travel(plant, "waist", 1, way)
        lead = plant.data.joint("waist-motor").qpos[0] - plant.positions()["waist"]
        assert math.degrees(lead) == pytest.approx(way * 1.0, abs=0.01)


def test_end_stops_are_mechanical_and_limits_are_not(plant_of):
    plant = plant_of("cylindrical", "joints: {lift: {end_stops: [-5 mm, 5 mm]}}")
    assert travel(plant, "lift", 0.5, 1) == pytest.approx(0.005, abs=1e-6)
    stop = -0.002 - 0.00001  # with half of the play
    assert travel(MujocoPlant("gantry"), "lift", 0.5, -1) == pytest.approx(stop, abs=1e-6)
    assert travel(MujocoPlant("cylindrical"), "lift", 0.5, -1) < -0.01


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match='no joint "elbwo"'):
        MujocoPlant("articulated", {"elbwo": 0})
    with pytest.raises(InputError, match='no "arm" section'):
        MujocoPlant("ball")
    for payload in (-1, math.nan, "3 mm"):
        with pytest.raises(InputError):
            MujocoPlant("articulated").payload = payload


def test_the_controller_homes_and_moves_an_arm_in_mujoco():
    plant = MujocoPlant("gantry", {"lift": 0.01})
    with connect("gantry", plant=plant) as robot:
        robot.home()
        robot.move({"lift": "20 mm", "pitch": "10 deg"})
    assert plant.positions()["lift"] == pytest.approx(0.02, abs=3 * 0.0508e-3)
    assert plant.positions()["pitch"] == pytest.approx(math.radians(10), abs=3 * 0.0508 / 40)


@pytest.mark.parametrize(
    "way", [["--direct"], pytest.param([], marks=pytest.mark.real_time)], ids=["direct", "nodes"]
)
def test_run_takes_its_physics_from_a_flag(mouse_arm, tmp_path, way):
    if not way:
        pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
    (tmp_path / "task.yaml").write_text(TASK)
    done = mouse_arm("run", "cylindrical", "task.yaml", "--physics", "mujoco", "--json", *way)
    assert json.loads(done.stdout)["ok"]
    assert "simulated hardware in MuJoCo" in done.stderr
    assert "WARNING" not in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["task.yaml"]


def test_the_parameter_puts_mujoco_into_the_tight_loops_process(graph):
    import psutil

    nodes = graph.start("cylindrical", only=["hardware"], physics="mujoco")
    hardware = psutil.Process(nodes.processes["hardware"].pid)
    graph.wait_until(
        lambda: any(
            "mujoco" in it.path for loop in hardware.children() for it in loop.memory_maps()
        )
    )


@pytest.mark.parametrize(
    ("words", "refusal"),
    [
        ("demo ball", "no arm with motors"),
        ("up cylindrical --hardware real", "not real hardware"),
        ("menu cylindrical --attach", "starts no nodes"),
    ],
)
def test_the_flag_is_refused_where_no_simulated_arm_moves(mouse_arm, words, refusal):
    done = mouse_arm(*words.split(), "--physics", "mujoco")
    assert done.returncode == 2
    assert refusal in done.stderr


def test_without_mujoco_the_flag_names_the_extra():
    program = (
        "import sys; sys.modules['mujoco'] = None; from mouse_arm.cli.main import main; "
        "sys.exit(main())"
    )
    command = [sys.executable, "-c", program, "up", "cylindrical", "--physics", "mujoco"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert 'pip install "mouse-arm[physics]"' in done.stderr
