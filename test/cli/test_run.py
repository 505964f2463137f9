import json
import math

import pytest
from pty_board import PtyBoard

from mouse_arm import load_rig

AXES = load_rig("cylindrical").drivetrain.axes

TABLE_4_AS_PRINTED = """steps:
  - move_by: {lift: 240.84 mm}
  - move_by: {waist: 55.38 deg}
  - move_by: {reach: 101.73 mm}
  - move_by: {lift: -17.41 mm}
  - move_by: {lift: 7.56 mm}
  - move_by: {waist: -15.68 deg}
  - move_by: {wrist: 116.73 deg}
  - move_by: {wrist: -116.73 deg}
  - move_by: {waist: 15.68 deg}
  - move_by: {lift: -7.56 mm}
  - move_by: {lift: 7.56 mm}
  - move_by: {waist: -15.61 deg}
  - move_by: {lift: -9.57 mm}
  - move_by: {lift: 403.64 mm}
  - move_by: {waist: -43.75 deg}
  - move_by: {reach: 200.52 mm}
"""
SHORT_TASK = """steps:
  - move: {waist: 5 deg, lift: 12 mm}
  - move_by: {lift: -4 mm}
  - grip: close
  - wait: 200 ms
  - move_to: {xyz: [72.5 mm, 542 mm, -113.5 mm], rpy: [0, 90 deg, 90 deg]}
"""


@pytest.fixture
def task(tmp_path):
    def write(text):
        (tmp_path / "task.yaml").write_text(text)
        return "task.yaml"

    return write


def assert_arrived(steps):
    for step in steps:
        for axis in AXES:
            target = step["target"][axis.name]
            assert abs(step["sensed"][axis.name] - target) <= axis.sensor.scale
            assert abs(step["true"][axis.name] - target) <= 2 * axis.sensor.scale


@pytest.mark.parametrize(
    "how", [["--direct"], pytest.param([], marks=pytest.mark.real_time)], ids=["direct", "nodes"]
)
def test_a_task_with_every_kind_of_step_arrives(mouse_arm, task, how):
    if not how:
        pytest.importorskip("rclpy")
    done = mouse_arm("run", "cylindrical", task(SHORT_TASK), "--json", *how)
    result = json.loads(done.stdout)
    assert (done.returncode, result["ok"], result["hardware"]) == (0, True, "sim")
    steps = result["steps"]
    assert list(steps[1]["target"].values()) == pytest.approx([math.radians(5), 0.008, 0, 0])
    assert list(steps[4]["target"].values()) == pytest.approx([0, 0.01, 0.01, 0], abs=1e-9)
    assert [step["closures"] for step in steps[2:4]] == [1, 0]
    assert_arrived(steps)


def test_a_task_in_the_place_of_the_rig_is_named_as_that(mouse_arm, task):
    done = mouse_arm("run", task(SHORT_TASK), "cylindrical", "--direct")
    assert done.returncode == 2
    assert "Name the rig first" in done.stderr


@pytest.mark.real_time
def test_what_dds_logs_stays_out_of_the_json(mouse_arm, task, tmp_path):
    pytest.importorskip("rclpy")
    for product in ("FASTRTPS", "FASTDDS"):
        (tmp_path / f"DEFAULT_{product}_PROFILES.xml").write_text("<profiles><bad/></profiles>")
    done = mouse_arm("run", "cylindrical", task("steps: [{wait: 0.1 s}]"), "--json")
    assert "XMLPARSER" in done.stderr
    assert json.loads(done.stdout)["ok"]


@pytest.mark.slow
@pytest.mark.real_time
def test_the_demo_pours_through_the_nodes_and_draws_it(mouse_arm, tmp_path):
    pytest.importorskip("rclpy")
    done = mouse_arm("demo", "--json")
    assert done.returncode == 0, done.stderr
    steps = json.loads(done.stdout)["steps"]
    assert_arrived(steps)
    assert max(step["true"]["wrist"] for step in steps) == pytest.approx(2.037, abs=0.003)
    assert set(steps[-1]["sensed"].values()) == {0}
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


def test_the_table_gives_commanded_sensed_and_true_and_says_simulated(mouse_arm, task):
    done = mouse_arm("run", "cylindrical", task("steps: [move: {lift: 5.08 mm}]"), "--direct")
    words = " ".join(done.stdout.split())
    assert "commanded sensed true" in words
    assert "1 lift 5.080 mm 5.080 mm 5." in words
    assert "on simulated hardware" in words


def test_a_seed_repeats_a_direct_run_exactly(mouse_arm, task):
    def run(seed):
        words = ["run", "cylindrical", task(SHORT_TASK), "--direct", "--json", "--seed", seed]
        return mouse_arm(*words, fresh=True).stdout  # each with a hash seed of its own

    assert run(7) == run(7) != run(8)


def test_the_papers_chain_is_refused_before_any_node_starts(mouse_arm, task):
    done = mouse_arm("run", "cylindrical", task(TABLE_4_AS_PRINTED))
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == (
        'task.yaml:15: step 14: "lift" would go to 625.1 mm, 193.3 mm past its limit of 431.8 mm. '
        "Keep it from 0.0 mm to 431.8 mm.\n"
    )


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("mvoe: {lift: 1 mm}", 'Did you mean "move"'),
        ("move: {lifts: 1 mm}", 'Did you mean "lift"'),
        ("move: {lift: 240}", 'Write "240 mm"'),
        ("move: {waist: 1 mm}", "not a unit of angle"),
        ("move: {}", "names no joint"),
        ("{grip: open, wait: 1 s}", "exactly one"),
        ("grip: shut", "Choose from: close, open"),
        ("wait: -1 s", "must be from 0"),
        ("move_to: {xyz: [1, 2]}", "expected 3 values"),
        ("move_to: {xyz: [72.5 mm, 2 m, 0]}", "reach"),
    ],
)
def test_a_bad_step_is_refused_with_its_line_and_number(mouse_arm, task, step, message):
    done = mouse_arm("run", "cylindrical", task(f"steps:\n- wait: 1 s\n- {step}"), "--json")
    assert done.returncode == 2
    assert done.stderr.startswith("task.yaml:3: step 2: ")
    assert message in done.stderr
    assert json.loads(done.stdout)["ok"] is False


@pytest.mark.real_time
@pytest.mark.parametrize("way", [["--direct"], []], ids=["direct", "nodes"])
def test_a_task_runs_on_real_hardware_once_it_homes(mouse_arm, tmp_path, way):
    if not way:
        pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
    (tmp_path / "task.yaml").write_text("steps: [{move: {elbow: 40 deg}}]")
    with PtyBoard("articulated", tmp_path) as board:
        words = ["run", board.rig, "task.yaml", "--hardware", "real", "--json", *way]
        refused = mouse_arm(*words)
        assert (refused.returncode, board.positions()["elbow"]) == (2, 0)
        assert "--home" in refused.stderr
        found = json.loads(mouse_arm(*words, "--home").stdout)
        assert (found["ok"], found["hardware"]) == (True, "real"), found["message"]
        assert "true" not in found["steps"][-1]
        assert board.positions()["elbow"] == pytest.approx(math.radians(40), abs=0.008)


def test_a_ringing_joint_is_warned_of_with_its_uncertainty(mouse_arm, task, tmp_path):
    rig = load_rig("cylindrical").path.read_text()
    (tmp_path / "rig.yaml").write_text(
        rig.replace("\nsimulation:\n", "\nsimulation:\n  ringing: 20 Hz\n  hysteresis: 1\n")
    )
    steps = task(
        "steps:\n  - repeat: 4\n    steps:\n      - move_by: {lift: 1 mm}\n  - wait: 0.1 s\n"
    )
    result = mouse_arm("run", "rig.yaml", steps, "--direct", "--json")
    *_, move, wait = json.loads(result.stdout)["steps"]
    assert abs(move["true"]["lift"] - move["sensed"]["lift"]) <= move["uncertainty"]["lift"]
    assert wait["uncertainty"]["lift"] >= move["uncertainty"]["lift"] > 0
    assert "wire A and B" in move["warning"]
    assert "wire A and B" in " ".join(result.stderr.split())
