"""Best-effort subscriptions that cost little, and never block a publisher."""

import time
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

FRESH = 1.0  # s


def listen(node: Node, kind: Any, topic: str, callback: Callable[[Any], None]) -> None:
    """Subscribe to every message of a slow topic."""
    node.create_subscription(kind, topic, callback, _best_effort(32))


class Newest:
    """Polls the latest message of a fast topic, without waking the executor for each."""

    def __init__(self, node: Node, kind: Any, topic: str) -> None:
        self._kind = kind
        self._handle = node.create_subscription(
            kind, topic, lambda _: None, _best_effort(1), callback_group=_NeverRun()
        ).handle
        self._message: Any = None
        self._taken_at = 0.0

    def take(self) -> Any:
        """The latest message, or None if it is older than `FRESH` seconds."""
        with self._handle:
            if taken := self._handle.take_message(self._kind, False):
                self._message, self._taken_at = taken[0], time.monotonic()
        return self._message if time.monotonic() - self._taken_at < FRESH else None


class _NeverRun(ReentrantCallbackGroup):
    def can_execute(self, entity: object) -> bool:
        return False


def _best_effort(depth: int) -> QoSProfile:
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)
