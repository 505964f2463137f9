"""A ROS client of an arm's nodes: what `run` and `demo` drive it through."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

from mouse_arm_interfaces import action, msg
from mouse_arm_interfaces.srv import SolveIK
from rclpy.action import ActionClient
from rclpy.action.client import ClientGoalHandle
from rclpy.node import Node
from sensor_msgs.msg import JointState
from unique_identifier_msgs.msg import UUID

from mouse_arm.control.goal import Outcome
from mouse_arm.control.stops import StopCounter
from mouse_arm.control.trace import Trace
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.load import Rig
from mouse_arm.ros.clients.base import START_TIMEOUT, Client, client_node
from mouse_arm.ros.convert import core as messages
from mouse_arm.ros.convert.ik import ik_request
from mouse_arm.ros.convert.trajectory import trajectory_message
from mouse_arm.ros.servers.actions import read_result
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes
from mouse_arm.tasks.steps import MoveTo


class TaskClient(Client):
    """A `Robot`, and a `Solver` through `solve`."""

    def __init__(self, node: Node, check: Callable[[], None], simulated: bool) -> None:
        super().__init__(node, check)
        self.positions: dict[str, float] = {}
        self.outputs = Outputs(0, 0.0, (), False, 0, "")
        self.stops = StopCounter()
        self.trace: Trace | None = None
        self._simulated = simulated
        self._zero = self._clock()
        self._sensed: JointState | None = None
        self._true: JointState | None = None
        self._ik = node.create_client(SolveIK, "solve_ik")
        self._move = ActionClient(node, action.Move, "move")
        self._follow = ActionClient(node, action.Follow, "follow")
        self._home = ActionClient(node, action.Home, "home")
        self._grip = ActionClient(node, action.Grip, "grip")
        node.create_subscription(JointState, "joint_states", self._on_sensed, 10)
        node.create_subscription(JointState, "sim/joint_states", self._on_true, 1)
        self._outputs_subscription = node.create_subscription(
            msg.Outputs, "outputs", self._on_outputs, messages.OUTPUTS_QOS
        )

    def connect(self) -> None:
        self.spin_until(self._ik.service_is_ready, "solve_ik", START_TIMEOUT)
        for client in (self._move, self._follow, self._home, self._grip):
            self.spin_until(client.server_is_ready, "motion_controller", START_TIMEOUT)
        self.spin_until(lambda: self._sensed, "joint_states", START_TIMEOUT)
        self.spin_until(lambda: self.outputs.motors, "relay_actuator", START_TIMEOUT)
        self._zero = self._clock()

    def catch_up(self) -> None:
        """Read the outputs that queued up while the node was not spun, with their old stops."""
        with (handle := self._outputs_subscription.handle):
            while taken := handle.take_message(msg.Outputs, False):
                self._on_outputs(taken[0])

    def solve(self, goal: MoveTo, seed: list[float]) -> list[float]:
        request = ik_request(goal.xyz, goal.rpy, goal.pitch)
        request.seed = seed
        response = self.answer(self._ik.call_async(request), "solve_ik")
        if not response.success:
            raise InputError(response.message)
        return list(response.solutions[0].position)

    def now(self) -> float:
        return self._clock() - self._zero

    def move(self, targets: Mapping[str, float]) -> Outcome:
        goal = action.Move.Goal(names=list(targets), positions=list(targets.values()))
        return self._pursue(self._move, goal)

    def follow(self, trajectory: Trajectory) -> Outcome:
        goal = action.Follow.Goal(trajectory=trajectory_message(trajectory))
        return self._pursue(self._follow, goal)

    def home(self, names: Sequence[str] = (), here: bool = False) -> Outcome:
        return self._pursue(self._home, action.Home.Goal(names=list(names), here=here))

    def grip(self, close: bool) -> Outcome:
        return self._pursue(self._grip, action.Grip.Goal(close=close))

    def wait(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        end = time.monotonic() + seconds
        self.spin_until(lambda: time.monotonic() >= end or until(), "the clock", math.inf)

    def sensed(self) -> dict[str, float]:
        self._sensed = None
        return _positions(self.spin_until(lambda: self._sensed, "joint_states"))

    def true(self) -> dict[str, float]:
        if not self._simulated:
            return {}
        asked = self._clock()

        def fresh() -> JointState | None:
            is_fresh = self._true and messages.seconds(self._true.header.stamp) >= asked
            return self._true if is_fresh else None

        return _positions(self.spin_until(fresh, "sim/joint_states"))

    def _pursue(self, client: ActionClient, goal: Any) -> Outcome:
        """A goal that is given up on is canceled, or the arm would go on with no one watching."""
        feedback: list[object] = []
        goal_id = UUID(uuid=list(uuid4().bytes))
        try:
            accepted = client.send_goal_async(goal, feedback.append, goal_id)
            result = self.answer(accepted, "motion_controller").get_result_async()
            while not result.done():  # for as long as the controller shows that it is at work
                feedback.clear()
                self.spin_until(lambda: feedback or result.done(), "motion_controller")
        except MouseArmError:
            ClientGoalHandle(client, goal_id, None).cancel_goal_async()
            raise
        return read_result(result.result().result)

    def _clock(self) -> float:
        return float(self.node.get_clock().now().nanoseconds * 1e-9)

    def _on_sensed(self, state: JointState) -> None:
        self._sensed, self.positions = state, _positions(state)
        if self.trace:
            at = messages.seconds(state.header.stamp) - self._zero
            self.trace.add_positions(at, self.positions)

    def _on_true(self, state: JointState) -> None:
        self._true = state

    def _on_outputs(self, outputs: msg.Outputs) -> None:
        self.outputs = messages.read_outputs(outputs)
        self.stops.observe(self.outputs)
        if self.trace:
            at = messages.seconds(outputs.header.stamp) - self._zero
            self.trace.add_outputs(at, self.outputs)


@contextmanager
def arm_client(
    rig: Rig, seed: int, hardware: str = "sim", record: str = ""
) -> Iterator[TaskClient]:
    """Start the rig's nodes in a domain of their own, and connect to them."""
    parameters: dict[str, str | int] = {"seed": seed, "hardware": hardware, "record": record}
    with (
        private_domain(),
        running_nodes(rig, parameters) as processes,
        client_node("task_client") as node,
    ):
        client = TaskClient(node, processes.check, simulated=hardware == "sim")
        client.connect()
        yield client


def _positions(state: JointState) -> dict[str, float]:
    return dict(zip(state.name, state.position, strict=True))
