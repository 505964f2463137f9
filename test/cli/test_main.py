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
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(mouse_arm, words, message):
    if words[0] == "exec":
        pytest.importorskip("rclpy")
    done = mouse_arm(*words)
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1
    assert message in done.stderr


def test_a_node_without_the_interfaces_says_how_to_build_them():
    pytest.importorskip("rclpy")
    program = (
        "import sys; sys.modules['mouse_arm_interfaces'] = None; "
        "from mouse_arm.nodes.main import hardware; sys.exit(hardware())"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 1
    assert done.stderr.startswith("hardware: cannot import mouse_arm_interfaces.")
    assert "colcon build" in done.stderr
