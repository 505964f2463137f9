"""motion_controller: the `move` and `grip` actions, over `MotionController`."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from mouse_arm_interfaces import msg
from mouse_arm_interfaces.action import Grip, Move
from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Ending, Goal, Outcome
from mouse_arm.devices.lease import Lease
from mouse_arm.errors import MouseArmError
from mouse_arm.nodes import messages
from mouse_arm.nodes.runtime import RigNode

_FEEDBACK_PERIOD = 0.1  # s
_SILENCE = 1.0  # s without counts before a goal fails; the leases have ended long before
_FIRST_SILENCE = 10.0  # s, while the device may still be starting


@dataclass
class _Request:
    """A ROS goal, and the controller's goal that it waits for."""

    handle: ServerGoalHandle
    goal: Goal
    feedback: Callable[[], Any]
    over: Future


class MotionControllerNode(RigNode):
    def __init__(self) -> None:
        super().__init__("motion_controller")
        self._controller = MotionController(self.rig.arm_wiring())
        self._requests: list[_Request] = []
        self._counts_due = time.monotonic() + _FIRST_SILENCE
        self._publisher = self.create_publisher(msg.MotorCommand, "motor_command", 10)
        self.create_subscription(msg.Outputs, "outputs", self._on_outputs, messages.OUTPUTS_QOS)
        # Only the newest counts matter: a lease made from older ones would be shorter.
        self.create_subscription(msg.Counts, "counts", self._on_counts, 1)
        self.create_timer(_FEEDBACK_PERIOD, self._on_timer)
        self._servers = [
            ActionServer(
                self,
                kind,
                name,
                execute,
                cancel_callback=self._on_cancel,
                callback_group=ReentrantCallbackGroup(),
            )
            for kind, name, execute in ((Move, "move", self._move), (Grip, "grip", self._grip))
        ]
        self.get_logger().info("Ready for move and grip goals")

    def close(self) -> None:
        self._send(self._controller.abandon("motion_controller is shutting down."))
        self._release_finished()
        for _ in range(10):  # let the waiting goals send their results
            self.executor.spin_once(timeout_sec=0)
        for server in self._servers:
            server.destroy()

    async def _move(self, handle: ServerGoalHandle) -> Move.Result:
        goal = self._controller.move(handle.request.names, handle.request.positions)
        outcome = await self._pursue(handle, goal, lambda: self._move_feedback(goal))
        positions = self._controller.positions
        result = Move.Result(names=list(positions), positions=list(positions.values()))
        messages.fill_result(result, outcome)
        return result

    async def _grip(self, handle: ServerGoalHandle) -> Grip.Result:
        goal = self._controller.grip(handle.request.close)
        outcome = await self._pursue(
            handle, goal, lambda: Grip.Feedback(progress=self._controller.grip_progress)
        )
        result = Grip.Result()
        messages.fill_result(result, outcome)
        return result

    async def _pursue(
        self, handle: ServerGoalHandle, goal: Goal, feedback: Callable[[], Any]
    ) -> Outcome:
        """Wait, without holding the executor, until the goal is over; then tell ROS how."""
        if handle.is_cancel_requested:
            self._controller.cancel(goal)
        request = _Request(handle, goal, feedback, Future(executor=self.executor))
        self._requests.append(request)
        self._release_finished()
        outcome: Outcome = await request.over
        if outcome.ending is Ending.DONE:
            handle.succeed()
        elif outcome.ending is Ending.CANCELED:
            handle.canceled()
        else:
            handle.abort()
            self.get_logger().info(outcome.message)
        return outcome

    def _move_feedback(self, goal: Goal) -> Move.Feedback:
        positions = self._controller.positions
        names = [name for name in goal.targets if name in positions]
        return Move.Feedback(
            names=names,
            positions=[positions[name] for name in names],
            remaining=[goal.targets[name] - positions[name] for name in names],
        )

    def _on_cancel(self, handle: ServerGoalHandle) -> CancelResponse:
        for request in self._requests:
            if request.handle is handle:
                self._controller.cancel(request.goal)
        return CancelResponse.ACCEPT

    def _on_outputs(self, message: msg.Outputs) -> None:
        self._controller.observe(messages.read_outputs(message))

    def _on_counts(self, message: msg.Counts) -> None:
        try:
            self._send(self._controller.update(messages.read_counts(message)))
        except MouseArmError as error:
            self.get_logger().error(str(error), throttle_duration_sec=10)
            return
        self._counts_due = time.monotonic() + _SILENCE
        self._release_finished()

    def _on_timer(self) -> None:
        if self._requests and time.monotonic() > self._counts_due:
            self._send(self._controller.abandon("No counts arrive. Is the hardware running?"))
            self._release_finished()
        for request in self._requests if self._controller.positions else ():
            request.handle.publish_feedback(request.feedback())

    def _send(self, leases: list[Lease]) -> None:
        if leases:
            self._publisher.publish(messages.command_message(leases))

    def _release_finished(self) -> None:
        for request in [request for request in self._requests if request.goal.outcome]:
            self._requests.remove(request)
            request.over.set_result(request.goal.outcome)
            self.executor.wake()


def create_nodes() -> Iterator[RigNode]:
    yield MotionControllerNode()
