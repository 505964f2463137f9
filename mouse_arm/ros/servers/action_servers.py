"""Serves ROS actions with the controller's goals, without ever blocking the executor."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future
from unique_identifier_msgs.msg import UUID

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Ending, Goal, Outcome
from mouse_arm.ros.rig_node import backlog

KEEP_ALIVE_TIMEOUT = (
    0.5  # s of silence on `keep_alive`, after which a goal's client is presumed dead
)

_KEEP_ALIVE_MEMORY = 60.0  # s, for an id whose goal has not arrived yet


class Action(Protocol):
    """How one action's messages map to a goal."""

    kind: Any
    name: str

    def begin(self, request: Any) -> Goal: ...

    def feedback(self, goal: Goal) -> Any: ...

    def result(self, goal: Goal, outcome: Outcome) -> Any: ...


@dataclass
class _Request:
    handle: ServerGoalHandle
    action: Action
    goal: Goal
    over: Future


class GoalServers:
    def __init__(self, node: Node, controller: MotionController, actions: list[Action]) -> None:
        self._node = node
        self._controller = controller
        self._requests: list[_Request] = []
        self._kept_alive: dict[bytes, float] = {}  # when each goal's id was last heard
        self._keep_alive = node.create_subscription(UUID, "keep_alive", self._on_keep_alive, 10)
        self._servers = [
            ActionServer(
                node,
                action.kind,
                action.name,
                self._executor_of(action),
                cancel_callback=self._cancel,
                callback_group=ReentrantCallbackGroup(),
            )
            for action in actions
        ]

    def publish_feedback(self) -> None:
        for request in self._requests:
            if request.goal.accepted:  # until then it has no targets to report
                request.handle.publish_feedback(request.action.feedback(request.goal))

    def cancel_abandoned(self) -> None:
        """Cancel each goal whose client has sent its id on `keep_alive`, and then gone silent."""
        for goal_id in backlog(self._keep_alive):  # it is not the client's fault if we were slow
            self._on_keep_alive(goal_id)
        now, heard = time.monotonic(), self._kept_alive
        for request in self._requests:
            if now > heard.get(bytes(request.handle.goal_id.uuid), now) + KEEP_ALIVE_TIMEOUT:
                self._controller.cancel(request.goal, "Canceled, since its client went silent.")
        self._kept_alive = {it: at for it, at in heard.items() if now < at + _KEEP_ALIVE_MEMORY}

    def release_finished(self) -> None:
        for request in [request for request in self._requests if request.goal.outcome]:
            self._requests.remove(request)
            request.over.set_result(request.goal.outcome)
            self._node.executor.wake()

    def close(self) -> None:
        self.release_finished()
        for _ in range(10):  # let the waiting goals send their results
            self._node.executor.spin_once(timeout_sec=0)
        for server in self._servers:
            server.destroy()

    def _executor_of(self, action: Action) -> Callable[[ServerGoalHandle], Any]:
        async def execute(handle: ServerGoalHandle) -> Any:
            goal = action.begin(handle.request)
            if handle.is_cancel_requested:
                self._controller.cancel(goal)
            request = _Request(handle, action, goal, Future(executor=self._node.executor))
            self._requests.append(request)
            self.release_finished()
            outcome: Outcome = await request.over
            if outcome.ending is Ending.DONE:
                handle.succeed()
            elif outcome.ending is Ending.CANCELED and handle.is_cancel_requested:
                handle.canceled()
            else:
                handle.abort()
                self._node.get_logger().info(outcome.message)
            return action.result(goal, outcome)

        return execute

    def _on_keep_alive(self, goal_id: UUID) -> None:
        self._kept_alive[bytes(goal_id.uuid)] = time.monotonic()

    def _cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        for request in self._requests:
            if request.handle is handle:
                self._controller.cancel(request.goal)
        return CancelResponse.ACCEPT
