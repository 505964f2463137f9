"""Keeps DDS on this machine, and isolates the demo and the tests from any real robot on it."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mouse_arm.errors import MouseArmError

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
PROFILES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
LOOPBACK_PROFILE = str(Path(__file__).with_name("loopback_udp.xml"))

_DOMAINS = range(101, 40, -1)  # their ports lie below the range that Linux hands out
_DISCOVERY_OVERRIDES = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "CYCLONEDDS_URI", *PROFILES)


def loopback_settings() -> dict[str, str]:
    """The environment variables that keep discovery on this machine."""
    if os.environ.get("ROS_DISTRO") == "humble":
        return {"ROS_LOCALHOST_ONLY": "1"}
    return {RANGE: "LOCALHOST"}


def stays_on_this_machine() -> bool:
    """Whether the environment is known to keep discovery on loopback."""
    settings = {os.environ.get(variable, "") for variable in _DISCOVERY_OVERRIDES} - {""}
    if settings:
        return settings == {LOOPBACK_PROFILE}
    return os.environ.get("ROS_LOCALHOST_ONLY") == "1" or os.environ.get(RANGE) == "LOCALHOST"


@contextmanager
def private_domain() -> Iterator[int]:
    """For this block, put this process and its children in a loopback domain that is not in use."""
    before = dict(os.environ)
    with socket.socket(socket.AF_UNIX) as claim:
        domain = _claim_domain(claim)
        for variable in _DISCOVERY_OVERRIDES:
            os.environ.pop(variable, None)
        os.environ.update(loopback_settings(), ROS_DOMAIN_ID=str(domain))
        try:
            yield domain
        finally:
            os.environ.clear()
            os.environ.update(before)


def _claim_domain(claim: socket.socket) -> int:
    for domain in _DOMAINS:
        if str(domain) == os.environ.get("ROS_DOMAIN_ID"):
            continue
        try:
            _check_unused(domain)
            claim.bind(f"\0mouse_arm-domain-{domain}")  # the kernel frees this name when we end
        except OSError:
            continue
        return domain
    raise MouseArmError(f"ROS domains {_DOMAINS[-1]} to {_DOMAINS[0]} are all in use. Free one.")


def _check_unused(domain: int) -> None:
    """Raise OSError if one of the domain's first DDS participants holds its discovery port."""
    for participant in range(16):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 7410 + 250 * domain + 2 * participant))
