"""Delays `counts` until the recorder and the other nodes can all begin at the same sample."""

import math
import time
from collections.abc import Collection

from rclpy.node import Node
from rclpy.publisher import Publisher

_TIMEOUT = 30.0  # s
_SETTLING = 0.3  # s for the subscribers to discover the publisher in turn


class SubscriberWait:
    def __init__(self, node: Node, publisher: Publisher, names: Collection[str]) -> None:
        self._node = node
        self._publisher = publisher
        self._names = set(names)
        self._deadline = time.monotonic() + _TIMEOUT
        self._ready_at = math.inf if names else -math.inf

    def is_ready(self) -> bool:
        """Whether the named nodes have subscribed, or the wait for them has timed out."""
        now = time.monotonic()
        if self._ready_at == math.inf:
            subscribers = self._node.get_subscriptions_info_by_topic(self._publisher.topic_name)
            missing = self._names - {subscriber.node_name for subscriber in subscribers}
            if not missing and self._publisher.get_subscription_count() >= len(self._names):
                self._ready_at = now + _SETTLING
            elif now > self._deadline:
                self._node.get_logger().warning(f"Going on without {', '.join(sorted(missing))}")
                self._ready_at = now
        return now >= self._ready_at
