"""A node that talks to a rig's nodes from outside, and its waits."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.ros.rig_node import backlog

ANSWER_TIMEOUT = 10.0  # s
JOIN_TIMEOUT = 30.0  # s for running nodes to be found
START_TIMEOUT = 60.0  # s for nodes that we have just started
_SPIN = 0.05  # s


@contextmanager
def client_node(name: str, namespace: str = "") -> Iterator[Node]:
    """A node in a ROS context of its own, in the domain that the environment names by now."""
    with ExitStack() as stack:
        context = rclpy.Context()
        try:
            context.init(args=[])
        except RuntimeError as error:
            raise InputError(f"ROS did not start: {error}") from None
        stack.callback(context.try_shutdown)  # on a signal, rclpy shuts every context down
        node = rclpy.create_node(name, namespace=namespace, context=context)
        stack.callback(node.destroy_node)
        yield node


class Client:
    """Spins its node only while it waits. Every wait calls `check`, which may raise to end it."""

    def __init__(self, node: Node, check: Callable[[], None]) -> None:
        self.node = node
        self.spun = 0.0  # s spent waiting. Time under Ctrl-Z is left out: it is no node's fault.
        self._check = check
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)

    def spin(self) -> None:
        """Handle one message, or wait a moment for one."""
        began = time.monotonic()
        self._executor.spin_once(timeout_sec=_SPIN)
        self.spun += min(time.monotonic() - began, 2 * _SPIN)

    def spin_until(
        self, condition: Callable[[], Any], source: str, timeout: float = ANSWER_TIMEOUT
    ) -> Any:
        """Return the condition's value once it is true. `source` names what it waits for."""
        if not (value := self.wait_for(condition, timeout)):
            raise MouseArmError(f"Nothing came from {source} for {timeout:.0f} s.")
        return value

    def answer(self, future: Any, source: str) -> Any:
        self.spin_until(future.done, source)
        return future.result()

    def catch_up(self) -> None:
        """Handle the messages that queued up while the node was not spun, and do not wait."""
        for subscription in self.node.subscriptions:
            for message in backlog(subscription):
                subscription.callback(message)

    def fresh_message(self, kind: type, topic: str) -> Any:
        """The next message on a topic that would cost too much to subscribe to all the time."""
        heard: list[Any] = []
        subscription = self.node.create_subscription(kind, topic, heard.append, 1)
        try:
            return self.spin_until(lambda: heard, topic)[-1]
        finally:
            self.node.destroy_subscription(subscription)

    def wait_for(self, condition: Callable[[], Any], timeout: float) -> Any:
        """Return the condition's value once it is true, or when the time is up."""
        end = self.spun + timeout
        while not (value := condition()) and self.spun < end:
            self._check()
            self.spin()
        return value
