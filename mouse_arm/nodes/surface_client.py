"""A ROS client that watches a simulated ball or floor robot go through the nodes."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped
from mouse_arm_interfaces import msg
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from mouse_arm.errors import MouseArmError
from mouse_arm.nodes.domain import private_domain
from mouse_arm.nodes.processes import running_nodes
from mouse_arm.nodes.surface_messages import read_pose
from mouse_arm.rig.reader import Rig
from mouse_arm.sensing.layout import Array, Ball, Layout
from mouse_arm.sensing.surface.samples import Samples

_SPIN = 0.05  # s
_PATIENCE = 60.0  # s without a pose
_DEPTH = 1000


@dataclass(frozen=True)
class Watched:
    samples: Samples  # from sensor_driver
    poses: Array  # that ball_fusion made of each


class _Listener:
    """Pairs counts and poses by their stamps."""

    def __init__(self, node: Node, layout: Layout) -> None:
        self.rows: list[tuple[float, list[int], Array]] = []
        self._counts: dict[tuple[int, int], msg.Counts] = {}
        self._poses: dict[tuple[int, int], Any] = {}
        node.create_subscription(msg.Counts, "counts", self._on_counts, _DEPTH)
        if isinstance(layout, Ball):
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
    driven: Rig, fused: Rig, seed: int, seconds: float, progress: Callable[[float], None]
) -> Watched:
    """Run sensor_driver on one rig and ball_fusion on another, in a domain of their own."""
    with ExitStack() as stack:
        domain = stack.enter_context(private_domain())
        driver = stack.enter_context(running_nodes(driven, {"seed": seed}, only=["sensor_driver"]))
        fusion = stack.enter_context(running_nodes(fused, only=["ball_fusion"]))
        context = rclpy.Context()
        context.init(args=[], domain_id=domain)
        stack.callback(context.shutdown)
        node = rclpy.create_node("surface_client", context=context)
        stack.callback(node.destroy_node)
        executor = SingleThreadedExecutor(context=context)
        executor.add_node(node)

        listener = _Listener(node, driven.require_layout())
        while listener.seconds < seconds:
            _await_row(listener, executor, [driver.check, fusion.check])
            progress(listener.seconds / seconds)
    times, totals, poses = (np.array(column, float) for column in zip(*listener.rows, strict=True))
    return Watched(Samples.in_step(times, totals), poses)


def _await_row(listener: _Listener, executor: Any, checks: list[Callable[[], None]]) -> None:
    rows, patience = len(listener.rows), _PATIENCE
    while len(listener.rows) == rows:
        for check in checks:
            check()
        began = time.monotonic()
        executor.spin_once(timeout_sec=_SPIN)
        patience -= min(time.monotonic() - began, 2 * _SPIN)  # Ctrl-Z is not the nodes' fault
        if patience < 0:
            raise MouseArmError(f"No pose came from ball_fusion for {_PATIENCE:.0f} s.")
