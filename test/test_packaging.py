"""What the package declares, and what it does where something is missing."""

import ast
import configparser
import re
import shutil
import subprocess
import sys
from importlib import import_module
from importlib.metadata import packages_distributions
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[1]
ROSDEP_KEYS = {"mpl_toolkits": "python3-matplotlib"}
# rosdep cannot have these from apt. Each loads only for its own feature, which names it.
FROM_PIP = {"mcap", "mujoco", "numba", "parallel", "rosbags", "viser", "websockets"}


def imported_packages():
    for file in [*ROOT.glob("mouse_arm/**/*.py"), *ROOT.glob("launch/*.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def without(modules, folder, *words, machine="x86_64"):
    program = (
        f"import platform, sys; sys.modules.update(dict.fromkeys({modules})); "
        f"platform.machine = lambda: '{machine}'; "
        "from mouse_arm.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def test_package_xml_names_all_that_we_import():
    declared = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    needed = set(imported_packages()) - {"mouse_arm", *sys.stdlib_module_names, *FROM_PIP}
    keys = {name: {name, f"python3-{name}", ROSDEP_KEYS.get(name)} for name in needed}
    assert [name for name in needed if not keys[name] & declared] == []


def declared_requirements():
    """By name in lower case, the oldest version that setup.cfg admits, or nothing."""
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    lists = [setup["options"]["install_requires"], *setup["options.extras_require"].values()]
    return dict(re.findall(r"^([\w-]+)(?:>=([\d.]+))?", "\n".join(lists).lower(), re.MULTILINE))


def test_setup_cfg_names_every_library_that_we_import():
    from_ros = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    needed = set(imported_packages()) - {"mouse_arm", *sys.stdlib_module_names, *from_ros}
    providers, declared = packages_distributions(), declared_requirements()
    names = {name: {it.lower() for it in providers.get(name, [name])} for name in needed}
    assert [name for name in needed if not names[name] & declared.keys()] == []


def test_the_oldest_versions_that_we_declare_are_those_that_ci_tests():
    pins = (ROOT / ".ci/ubuntu-22.04.txt").read_text().lower()
    tested = dict(re.findall(r"^(\w+)==([\d.]+)", pins, re.MULTILINE))
    del tested["pyparsing"]  # Matplotlib's, not ours
    assert tested.items() <= declared_requirements().items()


def test_the_version_is_that_of_the_ros_package(mouse_arm):
    version = ElementTree.parse(ROOT / "package.xml").findtext("version")
    assert import_module("mouse_arm").__version__ == version
    assert mouse_arm("--version").stdout == f"mouse-arm {version}\n"


def test_help_loads_no_library(tmp_path):
    done = without(["numpy", "rclpy", "rich", "yaml"], tmp_path, "--help")
    assert (done.returncode, done.stderr) == (0, "")


def test_an_arm_runs_directly_with_only_what_rosdep_installs_and_no_ros(tmp_path):
    done = without(["rclpy", *FROM_PIP], tmp_path, "run", "ksr10", "l_path", "--direct")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("words", [["up", "ball"], ["run", "ksr10", "sort"]])
@pytest.mark.parametrize(
    ("machine", "way"), [("x86_64", 'pip install "mouse-arm[ros]"'), ("aarch64", "with apt")]
)
def test_without_ros_a_command_that_needs_it_names_the_way_to_get_it(tmp_path, words, machine, way):
    done = without(["rclpy"], tmp_path, *words, machine=machine)
    assert done.returncode == 1
    assert way in done.stderr


@pytest.mark.slow
def test_without_ros_the_demo_runs_directly_and_says_why(tmp_path):
    done = without(["rclpy"], tmp_path, "demo", machine="aarch64")
    assert done.returncode == 0, done.stderr
    assert "only for x86-64, not for aarch64" in " ".join(done.stderr.split())
    assert (tmp_path / "demo.png").exists()


def test_without_ros_exec_still_runs_a_program(tmp_path):
    done = without(["rclpy"], tmp_path, "exec", "echo", "hello")
    assert (done.returncode, done.stdout) == (0, "hello\n")
    assert "ROS 2 is not here" in done.stderr


@pytest.mark.parametrize(
    ("machine", "words", "installed"),
    [
        ("x86_64", ["demo"], ["[ros]"]),
        ("x86_64", ["demo", "--direct"], [""]),
        ("x86_64", ["ik"], [""]),
        ("x86_64", ["test", "quick"], ["[test]", "[panel]"]),
        ("aarch64", ["demo"], [""]),
        ("aarch64", ["test"], ["[test]", "[panel]", "[physics]"]),
        ("armv7l", ["test"], ["[test]", "[panel]"]),
        ("x86_64", ["demo", "--physics", "mujoco"], ["[ros]", "[physics]"]),
        ("x86_64", ["run", "--direct", "--physics=mujoco"], ["[physics]"]),
    ],
)
def test_run_asks_pip_for_ros_only_where_it_is_needed_and_exists(
    tmp_path, machine, words, installed
):
    """The environment's Python is a script here, which notes what it is asked to install."""
    for name in ("run", "setup.cfg"):
        shutil.copy(ROOT / name, tmp_path)
    programs = tmp_path / ".venv/bin"
    programs.mkdir(parents=True)
    asking = '[ "$2" != pip ] || echo "$5" >>asked'
    scripts = {"uname": f"echo {machine}", "python": asking, "mouse-arm": "true"}
    for name, script in scripts.items():
        (programs / name).write_text(f"#!/bin/sh\n{script}\n")
        (programs / name).chmod(0o755)
    (tmp_path / ".venv/whole").write_text(str(tmp_path))
    environment = {"PATH": f"{programs}:/usr/bin:/bin"}
    subprocess.run(["./run", *words], cwd=tmp_path, env=environment, check=True, timeout=60)
    assert (tmp_path / "asked").read_text().split() == [f"{tmp_path}{it}" for it in installed]


def test_without_ros_a_node_names_the_extra():
    program = (
        "import sys; sys.modules.update(rclpy=None, geometry_msgs=None); "
        "from mouse_arm.ros.main import ik_solver; sys.exit(ik_solver())"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert done.returncode == 1
    assert done.stderr.startswith(b"ik_solver: cannot import rclpy.")


def test_no_two_test_files_share_a_name():
    """launch_testing's plug-in imports each by its bare name, under `colcon test`."""
    names = [file.name for file in Path(__file__).parent.rglob("test_*.py")]
    assert sorted(names) == sorted(set(names))
