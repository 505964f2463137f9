"""Starts a rig's nodes for one client alone, as `run`, `demo` and the menu do."""

from collections.abc import Iterator
from contextlib import contextmanager

from mouse_arm.rig.load import Rig
from mouse_arm.robot.remote.arm import RosLink
from mouse_arm.robot.remote.surface import RosSurfaceLink
from mouse_arm.ros.client import START_TIMEOUT, client_node
from mouse_arm.ros.sources import BUILT_IN
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes


@contextmanager
def link_to_own_nodes(
    rig: Rig,
    seed: int,
    hardware: str = "sim",
    record: str = "",
    name: str = "task_client",
    physics: str = BUILT_IN,
) -> Iterator[RosLink]:
    """The nodes run in a ROS domain of their own, and end with this block or this process."""
    parameters: dict[str, str | int] = {"seed": seed, "hardware": hardware, "record": record}
    parameters["physics"] = physics
    with private_domain(), running_nodes(rig, parameters) as processes, client_node(name) as node:
        link = RosLink(rig, node)
        link.on_tick = processes.check
        link.connect(START_TIMEOUT)
        yield link


@contextmanager
def link_to_own_surface_nodes(
    simulated: Rig, fused: Rig, seed: int, record: str = ""
) -> Iterator[RosSurfaceLink]:
    """Run sensor_driver on one rig and ball_fusion on another, which a recording then holds."""
    listeners = ["ball_fusion", "recorder"] if record else ["ball_fusion"]
    parameters: dict[str, str | int] = {"seed": seed, "record": record}
    with (
        private_domain(),
        client_node("surface_client") as node,
        running_nodes(fused, {"record": record}, only=listeners) as fusion,
        running_nodes(simulated, parameters, only=["sensor_driver"]) as driver,
    ):

        def check() -> None:
            driver.check()
            fusion.check()

        link = RosSurfaceLink(fused, node, check)
        link.connect(START_TIMEOUT)
        yield link
