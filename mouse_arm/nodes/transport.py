"""Keeps our nodes off Fast DDS's shared memory, where `publish` can wait longer than a lease lasts.

It waits for a subscriber that froze while it held a lock, and for a third of a second on a port
that a killed process left behind. Over UDP it waits for no one.
"""

import os
from pathlib import Path

import rclpy

_PROFILES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"


def avoid_shared_memory() -> None:
    """Before ROS starts. A user's own DDS settings are left as they are."""
    own = (*_PROFILES, "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY")
    if any(os.environ.get(variable, "") not in ("", "0") for variable in own):
        return
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        return
    os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    if os.environ.get(_RANGE) == "LOCALHOST":  # for which ROS would add shared memory again
        profile = str(Path(__file__).with_name("loopback_udp.xml"))
        # Fast DDS 3 renamed its library and this variable, and warns of the old name.
        is_renamed = b"/libfastdds" in Path("/proc/self/maps").read_bytes()
        variables = _PROFILES[1:] if is_renamed else _PROFILES
        os.environ.update(dict.fromkeys(variables, profile), **{_RANGE: "SYSTEM_DEFAULT"})
