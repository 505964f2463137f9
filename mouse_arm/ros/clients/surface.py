"""A ROS client that watches a simulated ball or floor robot go through the nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from mouse_arm_interfaces import msg
from nav_msgs.msg import Odometry
from rclpy.node import Node

from mouse_arm.rig.load import Rig
from mouse_arm.ros.clients.base import Client, client_node
from mouse_arm.ros.convert.surface import read_pose
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes
from mouse_arm.surface.placement import Array, Ball, SensorPlacement
from mouse_arm.surface.samples import Samples

_DEPTH = 1000


@dataclass(frozen=True)
class Watched:
    samples: Samples  # from sensor_driver
    poses: Array  # that ball_fusion made of each


class Listener:
    """Pairs counts and poses by their stamps."""

    def __init__(self, node: Node, placement: SensorPlacement) -> None:
        self.rows: list[tuple[float, list[int], Array]] = []
        self._counts: dict[tuple[int, int], msg.Counts] = {}
        self._poses: dict[tuple[int, int], Any] = {}
        node.create_subscription(msg.Counts, "counts", self._on_counts, _DEPTH)
        if isinstance(placement, Ball):
            node.create_subscription(PoseStamped, "ball/pose", self._on_pose, _DEPTH)
        else:
            node.create_subscription(Odometry, "odom", self._on_pose, _DEPTH)

    @property
    def seconds(self) -> float:
        return self.rows[-1][0] - self.rows[0][0] if self.rows else 0.0

    def _on_counts(self, counts: msg.Counts) -> None:
        self._pair(counts, self._counts)

    def _on_pose(self, pose: Any) -> None:
        self._pair(pose, self._poses)

    def _pair(self, message: Any, waiting: dict[tuple[int, int], Any]) -> None:
        stamp = message.header.stamp.sec, message.header.stamp.nanosec
        waiting[stamp] = message
        if stamp in self._counts and stamp in self._poses:
            counts, pose = self._counts.pop(stamp), self._poses.pop(stamp)
            self.rows.append((counts.device_time, list(counts.totals), read_pose(pose)))


def watch_simulation(
    driven: Rig,
    fused: Rig,
    seed: int,
    seconds: float,
    progress: Callable[[float], None],
    record: str = "",
) -> Watched:
    """Run sensor_driver on one rig and ball_fusion on another, which a recording then holds."""
    listeners = ["ball_fusion", "recorder"] if record else ["ball_fusion"]
    with (
        private_domain(),
        client_node("surface_client") as node,
        running_nodes(fused, {"record": record}, only=listeners) as fusion,
        running_nodes(driven, {"seed": seed, "record": record}, only=["sensor_driver"]) as driver,
    ):

        def check() -> None:
            driver.check()
            fusion.check()

        client, listener = Client(node, check), Listener(node, driven.require_placement())
        while listener.seconds < seconds:
            client.await_more(listener.rows, "the nodes")
            progress(listener.seconds / seconds)
    times, totals, poses = (np.array(column, float) for column in zip(*listener.rows, strict=True))
    return Watched(Samples.in_step(times, totals), poses)
