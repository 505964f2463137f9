"""What the launch file refuses before it starts a process. It needs a sourced ROS 2."""

import runpy
from pathlib import Path

import pytest

pytest.importorskip("launch_ros", reason="needs a sourced ROS 2")

from launch import LaunchContext

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.load import load_rig
from mouse_arm.ros.startup.executables import executables

BRINGUP = Path(__file__).parents[1] / "launch/bringup.launch.py"
PROGRAMS = {
    **dict.fromkeys(executables(load_rig("cylindrical")), "mouse_arm"),
    "robot_state_publisher": "robot_state_publisher",
    "rviz2": "rviz2",
}


@pytest.fixture
def install_all_but(tmp_path, monkeypatch):
    """An ament prefix with an empty file for each program, since none is started."""

    def install(missing):
        index = tmp_path / "share/ament_index/resource_index/packages"
        index.mkdir(parents=True)
        for program, package in PROGRAMS.items():
            if program != missing:
                (index / package).touch()
                (tmp_path / "lib" / package).mkdir(parents=True, exist_ok=True)
                (tmp_path / "lib" / package / program).touch(mode=0o755)
        monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
        monkeypatch.setenv("ROS_DISTRO", "kilted")

    return install


def planned_nodes(**arguments):
    context = LaunchContext()
    context.launch_configurations.update(arguments)
    *declarations, _, plan = runpy.run_path(str(BRINGUP))["generate_launch_description"]().entities
    for declaration in declarations:
        declaration.visit(context)
    return [node.node_executable for node in plan.visit(context)]


@pytest.mark.parametrize(
    ("missing", "fix"),
    [
        ("rviz2", "Add rviz:=false, or .* ros-kilted-rviz2$"),
        ("robot_state_publisher", "robot_state_publisher:=false.* ros-kilted-robot-state-pub"),
        ("motion_controller", "Build the workspace again"),
    ],
)
def test_a_missing_program_is_named_before_any_starts(install_all_but, missing, fix):
    install_all_but(missing)
    with pytest.raises(MouseArmError, match=f"^{missing} is not installed.*{fix}"):
        planned_nodes()


def test_a_program_that_is_switched_off_may_be_missing(install_all_but):
    install_all_but("rviz2")
    assert planned_nodes(rviz="false") == [name for name in PROGRAMS if name != "rviz2"]


@pytest.mark.parametrize(
    "given", [{"use_sim_time": "True"}, {"global_params": [("use_sim_time", True)]}]
)
def test_sim_time_is_refused_as_an_argument_and_from_a_parent(install_all_but, given):
    install_all_but(None)
    with pytest.raises(InputError, match="use_sim_time is not supported"):
        planned_nodes(**given)


def test_mujoco_is_refused_with_real_hardware(install_all_but):
    install_all_but(None)
    with pytest.raises(InputError, match="MuJoCo moves the simulated arm"):
        planned_nodes(hardware="real", physics="mujoco")
