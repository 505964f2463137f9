import json
import os
import subprocess
import sys

import pytest

from mouse_arm.cli.main import COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(mouse_arm, command):
    done = mouse_arm(command, "--help")
    assert done.returncode == 0
    assert done.stdout.startswith(f"usage: mouse-arm {command}")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["dmeo"], 'Did you mean "demo"?'),
        (["run", "cylindrical"], "required: TASK"),
        (["run", "cylindrical", "missing.yaml"], "missing.yaml: cannot be read"),
        (["run", "ball", "pour"], 'has no "arm" section'),
        (["demo", "--seed", "-1"], "not a whole number"),
        (["demo", "--plot", "nowhere/demo.png"], "not a writable folder"),
        (["up", "/dev/null"], "is empty"),
        (["exec", "no-such-program"], "cannot be run"),
        (["exec", ""], "name a program"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(mouse_arm, words, message):
    if words[0] == "exec":
        pytest.importorskip("rclpy")
    done = mouse_arm(*words)
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1
    assert message in done.stderr


def in_shell(line, folder, **variables):
    """`line` has `mouse-arm` for the command."""
    script = line.replace("mouse-arm", 'exec "$0" -m mouse_arm')
    done = subprocess.run(
        ["sh", "-c", script, sys.executable],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=150,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


@pytest.mark.parametrize("words", ["urdf scara", "fk scara 0 --json"], ids=["result", "refusal"])
def test_output_to_a_full_disk_is_reported(tmp_path, words):
    done = in_shell(f"mouse-arm {words} >/dev/full", tmp_path)
    assert done.returncode == 1
    assert done.stderr.endswith("The output: No space left on device.\n")


def test_a_command_works_with_its_output_closed(tmp_path):
    assert in_shell("mouse-arm new scara >&-", tmp_path).returncode == 0
    assert (tmp_path / "rig.yaml").exists()


def test_a_file_name_that_is_not_utf_8_can_be_shown(tmp_path):
    done = in_shell("mouse-arm new scara --out m\udce4rz.yaml", tmp_path, PYTHONIOENCODING="utf-8")
    assert (done.returncode, done.stdout[:15]) == (0, "Wrote m?rz.yaml")


@pytest.mark.parametrize(
    "words",
    [
        "describe planar",
        "describe gantry",
        "path ksr10 --xyz 250mm 0 130mm --by 0 0 -10mm --pitch 0",
        "track ball log.csv",
        "run cylindrical task.yaml --direct",
    ],
)
def test_a_picture_that_cannot_be_written_leaves_one_json_object(tmp_path, words):
    (tmp_path / "log.csv").write_text(
        "time,a_x,a_y,b_x,b_y,c_x,c_y\n0,0,0,0,0,0,0\n.1,0,0,0,0,0,0\n"
    )
    (tmp_path / "task.yaml").write_text("steps: [wait: 0.1 s]")
    line = f"ulimit -f 1; mouse-arm {words} --json --plot out.png"
    done = in_shell(line, tmp_path, PYTHONDONTWRITEBYTECODE="1")  # or the limit cuts that short
    result = json.loads(done.stdout)
    assert (done.returncode, result["ok"]) == (1, False)
    assert result["message"].startswith("out.png: cannot be written")
    assert ("steps" in result) == words.startswith("run")


def test_a_node_without_the_interfaces_says_how_to_build_them():
    pytest.importorskip("rclpy")
    program = (
        "import sys; sys.modules['mouse_arm_interfaces'] = None; "
        "from mouse_arm.ros.main import hardware; sys.exit(hardware())"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 1
    assert done.stderr.startswith("hardware: cannot import mouse_arm_interfaces.")
    assert "colcon build" in done.stderr
