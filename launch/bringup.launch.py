"""Starts a rig's nodes, robot_state_publisher and RViz.

ros2 launch mouse_arm bringup.launch.py rig:=cylindrical hardware:=sim rviz:=true
"""

import atexit
import os
import re
import shlex
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ament_index_python import PackageNotFoundError
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, RegisterEventHandler, Shutdown
from launch.event_handlers import OnShutdown
from launch.substitutions import SubstitutionFailure
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import ExecutableInPackage
from launch_ros.utilities import prefix_namespace

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.panel.options import DEFAULT_PORT, LOOPBACK, PanelOptions
from mouse_arm.recording.mcap.open import check_new_recording
from mouse_arm.rig.load import load_rig
from mouse_arm.ros.rviz.config import rviz_view
from mouse_arm.ros.sources import BUILT_IN, PHYSICS, check_hardware
from mouse_arm.ros.startup.claims import claim_namespace
from mouse_arm.ros.startup.executables import NO_SIM_TIME, executables
from mouse_arm.ros.startup.tether import tether_command

SWITCH = ["true", "false", "True", "False"]
SWITCH_OF = {"robot_state_publisher": "robot_state_publisher", "rviz2": "rviz"}


def generate_launch_description() -> LaunchDescription:
    arguments = [
        ("rig", "cylindrical", "A rig file or a bundled rig", None),
        ("hardware", "sim", "The simulator, or the rig's devices", ["sim", "real"]),
        ("physics", BUILT_IN, "What moves a simulated arm", PHYSICS),
        ("rviz", "true", "Start RViz", SWITCH),
        ("panel", "false", "Serve the browser panel", SWITCH),
        ("port", str(DEFAULT_PORT), "Of the panel; 0 for any that is free", None),
        (
            "listen",
            LOOPBACK,
            "The panel's address; 0.0.0.0 serves the network, behind a token",
            None,
        ),
        ("tasks", ".", "The folder of the panel's taught tasks", None),
        ("robot_state_publisher", "true", "Start robot_state_publisher, for an arm", SWITCH),
        ("publish_tf", "true", "Publish the transform of a ball or a floor robot", SWITCH),
        ("namespace", "", "For all nodes, so that two rigs can share a graph", None),
        ("frame_prefix", "", "Put before every frame's name, as in left/", None),
        ("seed", "0", "Of the simulator's random variations", None),
        ("record", "", "A new .mcap file to record to", None),
        ("play", "", "A recording to take the counts from", None),
        ("use_sim_time", "false", "Must be false, since a rig runs in real time", None),
    ]
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(
                    name, default_value=default, description=text, choices=choices
                )
                for name, default, text, choices in arguments
            ),
            OpaqueFunction(function=occupy_namespace),
            OpaqueFunction(function=nodes),
        ]
    )


def occupy_namespace(context: LaunchContext) -> list[Action]:
    """Refuse if a rig runs there already. A parent launch file may have pushed a namespace."""
    given = context.launch_configurations
    claim = claim_namespace(prefix_namespace(given.get("ros_namespace"), given["namespace"]) or "")
    return [RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: claim.close()))]


def nodes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    check_real_time(given)
    rig = load_rig(given["rig"])
    files = {name: given[name] and str(Path(given[name]).absolute()) for name in ("record", "play")}
    check_hardware(rig, given["hardware"], files["play"], given["physics"])
    if files["record"]:
        check_new_recording(Path(files["record"]))
    if not given["seed"].isdecimal():
        raise InputError(f'seed must be a whole number, not "{given["seed"]}".')
    prefix = given["frame_prefix"]
    parameters = {
        "rig": text(str(rig.path.resolve())),
        **panel_parameters(given),
        "hardware": given["hardware"],
        "physics": given["physics"],
        "seed": int(given["seed"]),
        "frame_prefix": text(prefix),
        "publish_tf": given["publish_tf"].lower() == "true",
        **{name: text(path) for name, path in files.items() if path},
    }
    ours = {"parameters": [parameters], "output": "screen", "on_exit": Shutdown()}
    actions = [node(context, "mouse_arm", name, **ours) for name in executables(rig, parameters)]
    if rig.arm and given["robot_state_publisher"].lower() == "true":
        name = "robot_state_publisher"
        description = {"robot_description": text(rig.urdf(prefix))}
        actions.append(node(context, name, name, parameters=[description]))
    if given["rviz"].lower() == "true":
        view = temporary_view(rviz_view(rig, prefix))
        actions.append(node(context, "rviz2", "rviz2", arguments=["-d", str(view)]))
    return actions


def node(context: LaunchContext, package: str, executable: str, **options: Any) -> Node:
    """A node that ends when launch dies, which launch itself sees to only after Ctrl-C."""
    check_installed(package, executable, context)
    given = context.launch_configurations
    prefix = shlex.join(tether_command())
    # Our prefix takes the place of the one that the user gives to `ros2 launch`, so add that.
    if re.match(given.get("launch-prefix-filter", ""), executable):
        prefix += f" {given.get('launch-prefix', '')}"
    return Node(
        package=package,
        executable=executable,
        exec_name=executable,  # for the log, which would otherwise name the prefix
        namespace=given["namespace"],
        prefix=prefix,
        **options,
    )


def check_real_time(given: dict[str, Any]) -> None:
    """Refuse `use_sim_time` as an argument, or as a parameter that a parent launch file set."""
    inherited = {it[0]: it[1] for it in given.get("global_params", []) if isinstance(it, tuple)}
    for value in (given["use_sim_time"], inherited.get("use_sim_time", False)):
        if str(value).lower() not in ("false", "0"):
            raise InputError(NO_SIM_TIME)


def check_installed(package: str, executable: str, context: LaunchContext) -> None:
    """When launch misses a program it ends, and leaves those before it running."""
    try:
        ExecutableInPackage(executable, package).perform(context)
    except (PackageNotFoundError, SubstitutionFailure):
        fix = "Build the workspace again, and source it."
        if switch := SWITCH_OF.get(package):
            debian = f"ros-{os.environ.get('ROS_DISTRO', 'jazzy')}-{package.replace('_', '-')}"
            fix = f"Add {switch}:=false, or install it: sudo apt install {debian}"
        raise MouseArmError(f"{executable} is not installed, so nothing started. {fix}") from None


def panel_parameters(given: dict[str, str]) -> dict[str, object]:
    if given["panel"].lower() != "true":
        return {}
    if not given["port"].isdecimal():
        raise InputError(f'port must be a whole number, not "{given["port"]}".')
    options = PanelOptions(int(given["port"]), given["listen"], Path(given["tasks"]))
    options.check()
    values = {"panel": True, **options.parameters()}
    return {name: text(it) if isinstance(it, str) else it for name, it in values.items()}


def temporary_view(view: str) -> Path:
    folder = TemporaryDirectory(prefix="mouse_arm-")
    atexit.register(folder.cleanup)
    file = Path(folder.name) / "view.rviz"
    file.write_text(view, encoding="utf-8")
    return file


def text(value: str) -> ParameterValue:
    """Keeps launch from reading a string as YAML."""
    return ParameterValue(value, value_type=str)
