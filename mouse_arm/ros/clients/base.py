"""A node that talks to a rig's nodes from outside, and its waits."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from mouse_arm.errors import InputError, MouseArmError

START_TIMEOUT = 60.0  # s
_ANSWER_TIMEOUT = 10.0  # s
_SPIN = 0.05  # s


@contextmanager
def client_node(name: str, namespace: str = "") -> Iterator[Node]:
    """In a ROS context of its own, and in the domain that the environment names by now."""
    with ExitStack() as stack:
        context = rclpy.Context()
        try:
            context.init(args=[])
        except RuntimeError as error:
            raise InputError(f"ROS did not start: {error}") from None
        stack.callback(context.shutdown)
        node = rclpy.create_node(name, namespace=namespace, context=context)
        stack.callback(node.destroy_node)
        yield node


class Client:
    """Spins its node only while it waits. Every wait calls `check`, which may raise to end it."""

    def __init__(self, node: Node, check: Callable[[], None]) -> None:
        self.node = node
        self._check = check
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)

    def spin_until(
        self, condition: Callable[[], Any], source: str, timeout: float = _ANSWER_TIMEOUT
    ) -> Any:
        """Gives the condition's value. `source` is whom to blame if that stays false."""
        patience = timeout
        while not (value := condition()):
            self._check()
            began = time.monotonic()
            self._executor.spin_once(timeout_sec=_SPIN)
            patience -= min(time.monotonic() - began, 2 * _SPIN)  # Ctrl-Z is not their fault
            if patience < 0:
                raise MouseArmError(f"Nothing came from {source} for {timeout:.0f} s.")
        return value

    def answer(self, future: Any, source: str) -> Any:
        self.spin_until(future.done, source)
        return future.result()

    def await_more(self, received: list[Any], source: str) -> None:
        """Until a subscription has added to `received`."""
        before = len(received)
        self.spin_until(lambda: len(received) > before, source, START_TIMEOUT)
