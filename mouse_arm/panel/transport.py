"""Keeps the panel off Fast DDS's shared memory.

There a subscriber that is frozen or starved at the wrong moment holds a lock, and with it the
hardware process, which publishes to it and also serves `stop`. Over UDP no one waits for it.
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
        os.environ.update(dict.fromkeys(_PROFILES, profile), **{_RANGE: "SYSTEM_DEFAULT"})
