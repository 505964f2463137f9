"""Starts a rig's nodes, robot_state_publisher and RViz.

ros2 launch mouse_arm bringup.launch.py rig:=cylindrical hardware:=sim rviz:=true
"""

import atexit
import os
from pathlib import Path
from tempfile import TemporaryDirectory

from ament_index_python import PackageNotFoundError
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.substitutions import SubstitutionFailure
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import ExecutableInPackage

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.kinematics.urdf import arm_urdf
from mouse_arm.nodes.roster import executables
from mouse_arm.nodes.rviz_view import rviz_view
from mouse_arm.nodes.sources import check_hardware
from mouse_arm.panel.options import DEFAULT_PORT, LOOPBACK, PanelOptions
from mouse_arm.recording.access import check_new_recording
from mouse_arm.rig.reader import load_rig

SWITCH = ["true", "false", "True", "False"]
SWITCH_OF = {"robot_state_publisher": "robot_state_publisher", "rviz2": "rviz"}


def generate_launch_description() -> LaunchDescription:
    arguments = [
        ("rig", "cylindrical", "A rig file or a bundled rig", None),
        ("hardware", "sim", "The simulator, or the rig's devices", ["sim", "real"]),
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
    ]
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(
                    name, default_value=default, description=text, choices=choices
                )
                for name, default, text, choices in arguments
            ),
            OpaqueFunction(function=nodes),
        ]
    )


def nodes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    rig = load_rig(given["rig"])
    files = {name: given[name] and str(Path(given[name]).absolute()) for name in ("record", "play")}
    check_hardware(rig, given["hardware"], files["play"])
    if files["record"]:
        check_new_recording(Path(files["record"]))
    if not given["seed"].isdecimal():
        raise InputError(f'seed must be a whole number, not "{given["seed"]}".')
    namespace, prefix = given["namespace"], given["frame_prefix"]
    parameters = {
        "rig": text(str(rig.path.resolve())),
        **panel_parameters(given),
        "hardware": given["hardware"],
        "seed": int(given["seed"]),
        "frame_prefix": text(prefix),
        "publish_tf": given["publish_tf"].lower() == "true",
        **{name: text(path) for name, path in files.items() if path},
    }
    actions = [
        Node(
            package="mouse_arm",
            executable=executable,
            namespace=namespace,
            parameters=[parameters],
            output="screen",
            on_exit=Shutdown(),
        )
        for executable in executables(rig, parameters)
    ]
    if rig.arm and given["robot_state_publisher"].lower() == "true":
        description = text(arm_urdf(rig.arm, rig.name, prefix))
        actions.append(
            Node(
                package="robot_state_publisher",
                executable="robot_state_publisher",
                namespace=namespace,
                parameters=[{"robot_description": description}],
            )
        )
    if given["rviz"].lower() == "true":
        actions.append(rviz(rviz_view(rig, prefix), namespace))
    for action in actions:
        check_installed(action.node_package, action.node_executable, context)
    return actions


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


def rviz(view: str, namespace: str) -> Node:
    folder = TemporaryDirectory(prefix="mouse_arm-")
    atexit.register(folder.cleanup)
    file = Path(folder.name) / "view.rviz"
    file.write_text(view, encoding="utf-8")
    return Node(
        package="rviz2", executable="rviz2", namespace=namespace, arguments=["-d", str(file)]
    )


def text(value: str) -> ParameterValue:
    """Keeps launch from reading a string as YAML."""
    return ParameterValue(value, value_type=str)
