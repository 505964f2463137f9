"""`doctor`'s checks that ROS is installed, and that a node can start."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent
from mouse_arm.hardware.entry import Finding
from mouse_arm.interrupts import Interrupted
from mouse_arm.ros.build_interfaces import ros_environment
from mouse_arm.ros.startup.domain import private_domain

_LAST_DOMAIN = 232  # above it, DDS's ports would pass 65,535
_TIMEOUT = 60  # s
_FOR_LAUNCH = ("ros2launch", "robot_state_publisher", "rviz2")
_TRIAL = """
import rclpy
from mouse_arm_interfaces.msg import Counts
rclpy.init()
rclpy.create_node("doctor").create_publisher(Counts, "counts", 1)
print(rclpy.get_rmw_implementation_identifier())
"""


def check_ros() -> Iterator[Finding]:
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isascii() and domain.isdigit() and int(domain) <= _LAST_DOMAIN):
        message = f'ROS_DOMAIN_ID is "{domain}". Set it to a number from 0 to {_LAST_DOMAIN}.'
        yield Finding("ROS domain", "failed", message)
    try:
        with private_domain():  # the trial node must not meet a real robot
            environment = ros_environment()
            middleware = _start_a_node(environment)
    except Interrupted:
        raise
    except MouseArmError as error:
        yield Finding("ROS", "failed", str(error))
        return
    yield Finding("ROS", "ok", f"A node starts on {middleware}, and finds our interfaces.")
    if missing := [name for name in _FOR_LAUNCH if not _is_installed(name, environment)]:
        distro = os.environ.get("ROS_DISTRO", "jazzy")
        packages = " ".join(f"ros-{distro}-{name.replace('_', '-')}" for name in missing)
        message = (
            f"mouse-arm up works, but ros2 launch with RViz needs: sudo apt install {packages}"
        )
        yield Finding("ROS launch", "warning", message)
    yield from check_bag_plugin(environment)


def check_bag_plugin(environment: dict[str, str]) -> Iterator[Finding]:
    """Warn on Humble if rosbag2 lacks the plug-in for MCAP, the format of the recordings."""
    is_humble = environment.get("ROS_DISTRO") == "humble"
    if is_humble and not _is_installed("rosbag2_storage_mcap", environment):
        message = (
            "ros2 bag cannot open our recordings until it has the MCAP plug-in: "
            "sudo apt install ros-humble-rosbag2-storage-mcap"
        )
        yield Finding("ROS bags", "warning", message)


def _start_a_node(environment: dict[str, str]) -> str:
    try:
        trial = subprocess.run(
            [sys.executable, "-c", _TRIAL],
            cwd=package_parent(),
            env=environment,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_TIMEOUT,
            start_new_session=True,
        )
    except subprocess.TimeoutExpired:
        raise MouseArmError("A node hangs as it starts. Check that loopback is up.") from None
    if trial.returncode == 0:
        return next(word for word in trial.stdout.split() if word.startswith("rmw_"))
    if middleware := environment.get("RMW_IMPLEMENTATION"):
        fix = f'Install the middleware "{middleware}", or unset RMW_IMPLEMENTATION.'
    else:
        fix = "In a new shell, source one ROS 2 and its workspace, and build that again."
    said = trial.stderr.strip().splitlines() or [f"exit code {trial.returncode}"]
    raise MouseArmError(f"A node does not start: {said[-1][:200].rstrip('.')}. {fix}")


def _is_installed(package: str, environment: dict[str, str]) -> bool:
    prefixes = environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    index = "share/ament_index/resource_index/packages"
    return any(Path(prefix, index, package).exists() for prefix in prefixes)
