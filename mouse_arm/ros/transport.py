"""Keeps the nodes off Fast DDS's shared memory, where `publish` can block for a whole lease.

There it blocks on a subscriber that froze while holding a lock, and for a third of a second on a
port that a killed process left behind. Over UDP it never blocks.
"""

import os
from pathlib import Path

import rclpy

from mouse_arm.ros.startup.domain import LOOPBACK_PROFILE, PROFILES, RANGE, stays_on_this_machine


def avoid_shared_memory() -> None:
    """Select UDP, before ROS starts, unless the user has set a DDS profile, peers or server."""
    if any(map(os.environ.get, (*PROFILES, "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"))):
        return
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        return
    os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    if stays_on_this_machine():
        # ROS adds shared memory again for either of its two settings, so a profile replaces them.
        # Fast DDS 3 renamed its library and the profile's variable, and warns of the old name.
        is_renamed = b"/libfastdds" in Path("/proc/self/maps").read_bytes()
        os.environ.update(dict.fromkeys(PROFILES[1:] if is_renamed else PROFILES, LOOPBACK_PROFILE))
        os.environ[RANGE] = "SYSTEM_DEFAULT"
        os.environ.pop("ROS_LOCALHOST_ONLY", None)
