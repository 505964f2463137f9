"""Lets only one rig run in a namespace, since a goal could otherwise reach the wrong one.

On this machine a name is claimed by binding an abstract socket, which cannot race, and which the
kernel frees when its process ends. A rig on another machine is looked for in the ROS graph.
"""

import hashlib
import os
import socket
import time
from typing import TYPE_CHECKING

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.ros.startup.domain import stays_on_this_machine

if TYPE_CHECKING:
    from rclpy.node import Node

_DISCOVERY_TIME = 1.5  # s for other machines to answer a node that has just started
_SOLE_TOPICS = ("counts", "motor_command")  # a rig has one publisher of each


def claim_namespace(namespace: str) -> socket.socket:
    """Claim a namespace before any node starts. Closing the returned socket releases it."""
    namespace = f"/{namespace.strip('/')}"
    topics = [f"{namespace.rstrip('/')}/{topic}" for topic in _SOLE_TOPICS]
    occupied = f'A rig is already running in the namespace "{namespace}"'
    if any(map(_is_claimed, topics)):
        raise _refusal(occupied)
    if not stays_on_this_machine():
        from mouse_arm.ros.client import client_node

        with client_node("_namespace_check") as node:
            if _is_published(node, topics):
                raise _refusal(occupied)
    return _claim(f"namespace {namespace}", occupied)


def claim_topic(node: "Node", topic: str) -> socket.socket:
    """Claim a topic for a node, before it creates the topic's only allowed publisher."""
    name = node.resolve_topic_name(topic)
    occupied = f"Another node publishes {topic} as {name}"
    if not stays_on_this_machine() and _is_published(node, [name]):
        raise _refusal(occupied)
    return _claim(name, occupied)


def _claim(name: str, occupied: str) -> socket.socket:
    claim = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    try:
        claim.bind(_address(name))
    except OSError:
        claim.close()
        raise _refusal(occupied) from None
    return claim


def _is_claimed(name: str) -> bool:
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as probe:
        return probe.connect_ex(_address(name)) == 0


def _is_published(node: "Node", topics: list[str]) -> bool:
    deadline = time.monotonic() + _DISCOVERY_TIME
    while not any(map(node.count_publishers, topics)):
        if time.monotonic() > deadline:
            return False
        interrupts.check()
        time.sleep(0.02)
    return True


def _address(name: str) -> str:
    """A claim's socket address, which is hashed since an address holds only 107 bytes."""
    return f"\0mouse_arm-{hashlib.sha256(f'{_domain()} {name}'.encode()).hexdigest()}"


def _domain() -> str:
    return os.environ.get("ROS_DOMAIN_ID") or "0"


def _refusal(occupied: str) -> MouseArmError:
    return MouseArmError(
        f"{occupied} in ROS domain {_domain()}, and a goal could reach the wrong rig. "
        "End that one first, or give this one another namespace or ROS_DOMAIN_ID."
    )
