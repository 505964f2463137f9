"""A ROS client that watches a simulated ball or floor robot go through the nodes."""

import time
from collections.abc import Callable, Iterator, Sequence, Sized
from contextlib import ExitStack, contextmanager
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
_PATIENCE = 60.0  # s without a message
_DEPTH = 1000


@dataclass(frozen=True)
class Watched:
    samples: Samples  # from sensor_driver
    poses: Array  # that ball_fusion made of each


class Listener:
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


class Observer:
    """A node that listens to others."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)

    def await_more(self, received: Sized, checks: Sequence[Callable[[], None]]) -> None:
        """Spin until a subscription has added to `received`."""
        before, patience = len(received), _PATIENCE
        while len(received) == before:
            for check in checks:
                check()
            began = time.monotonic()
            self._executor.spin_once(timeout_sec=_SPIN)
            patience -= min(time.monotonic() - began, 2 * _SPIN)  # Ctrl-Z is not the nodes' fault
            if patience < 0:
                raise MouseArmError(f"Nothing came from the nodes for {_PATIENCE:.0f} s.")


@contextmanager
def observer() -> Iterator[Observer]:
    """In a domain of its own, which the nodes that are started in this block join."""
    with ExitStack() as stack:
        domain = stack.enter_context(private_domain())
        context = rclpy.Context()
        context.init(args=[], domain_id=domain)
        stack.callback(context.shutdown)
        node = rclpy.create_node("surface_client", context=context)
        stack.callback(node.destroy_node)
        yield Observer(node)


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
        observer() as client,
        running_nodes(fused, {"record": record}, only=listeners) as fusion,
        running_nodes(driven, {"seed": seed, "record": record}, only=["sensor_driver"]) as driver,
    ):
        listener = Listener(client.node, driven.require_layout())
        while listener.seconds < seconds:
            client.await_more(listener.rows, [driver.check, fusion.check])
            progress(listener.seconds / seconds)
    times, totals, poses = (np.array(column, float) for column in zip(*listener.rows, strict=True))
    return Watched(Samples.in_step(times, totals), poses)
