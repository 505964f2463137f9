"""What the package declares, and what it does where something is missing."""

import ast
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[1]
ROSDEP_KEYS = {"mpl_toolkits": "python3-matplotlib"}
# rosdep cannot have these from apt. Each loads only for its own feature, which names it.
FROM_PIP = {"mcap", "numba", "parallel", "rosbags", "viser", "websockets"}


def imported_packages():
    for file in [*ROOT.glob("mouse_arm/**/*.py"), *ROOT.glob("launch/*.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def without(modules, folder, *words):
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({modules})); "
        "from mouse_arm.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def test_package_xml_names_all_that_we_import():
    declared = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    needed = set(imported_packages()) - {"mouse_arm", *sys.stdlib_module_names, *FROM_PIP}
    keys = {name: {name, f"python3-{name}", ROSDEP_KEYS.get(name)} for name in needed}
    assert [name for name in needed if not keys[name] & declared] == []


def test_help_loads_no_library(tmp_path):
    done = without(["numpy", "rclpy", "rich", "yaml"], tmp_path, "--help")
    assert (done.returncode, done.stderr) == (0, "")


def test_an_arm_runs_directly_with_only_what_rosdep_installs_and_no_ros(tmp_path):
    done = without(["rclpy", *FROM_PIP], tmp_path, "run", "ksr10", "l_path", "--direct")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("words", [["demo"], ["up", "ball"]])
def test_without_ros_a_command_that_needs_it_names_the_extra(tmp_path, words):
    done = without(["rclpy"], tmp_path, *words)
    assert done.returncode == 1
    assert 'pip install "mouse-arm[ros]"' in done.stderr


def test_without_ros_a_node_names_the_extra():
    program = (
        "import sys; sys.modules.update(rclpy=None, geometry_msgs=None); "
        "from mouse_arm.nodes.main import ik_solver; sys.exit(ik_solver())"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert done.returncode == 1
    assert done.stderr.startswith(b"ik_solver: cannot import rclpy.")


def test_no_two_test_files_share_a_name():
    """launch_testing's plug-in imports each by its bare name, under `colcon test`."""
    names = [file.name for file in Path(__file__).parent.rglob("test_*.py")]
    assert sorted(names) == sorted(set(names))
