"""Serves ROS actions with the controller's goals, without ever blocking the executor."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Ending, Goal, Outcome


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

    def _cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        for request in self._requests:
            if request.handle is handle:
                self._controller.cancel(request.goal)
        return CancelResponse.ACCEPT
