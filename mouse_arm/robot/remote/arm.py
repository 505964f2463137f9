"""Drives an arm through the actions and services of its nodes."""

import math
import time
from collections.abc import Sequence
from typing import Any
from uuid import uuid4

from mouse_arm_interfaces import action, msg
from mouse_arm_interfaces.srv import SolveIK
from rclpy.action import ActionClient
from rclpy.action.client import ClientGoalHandle
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger
from unique_identifier_msgs.msg import UUID

from mouse_arm.control.goal import Outcome
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.messages.counts import Counts
from mouse_arm.rig.load import Rig
from mouse_arm.robot.link import ArmLink, Request
from mouse_arm.robot.remote.rig_client import RigClient
from mouse_arm.ros.client import ANSWER_TIMEOUT, JOIN_TIMEOUT
from mouse_arm.ros.convert.core import OUTPUTS_QOS, read_counts, read_outputs, seconds
from mouse_arm.ros.convert.ik import ik_request
from mouse_arm.ros.convert.trajectory import trajectory_message
from mouse_arm.ros.servers.action_servers import KEEP_ALIVE_TIMEOUT
from mouse_arm.ros.servers.actions import read_result
from mouse_arm.tasks.steps import Grip, Home, Move, MoveBy, MoveTo

_SILENCE = 1.0  # s without joint states, after which the last ones are stale
_KEEP_ALIVE_PERIOD = KEEP_ALIVE_TIMEOUT / 10


class RosLink(ArmLink):
    """Call `connect` first. With `keep_alive`, the controller cancels a goal if we die in it."""

    def __init__(self, rig: Rig, node: Node, keep_alive: bool = False) -> None:
        super().__init__(rig.require_drivetrain())
        self.solve = self._call_solver
        self.client = RigClient(rig, node, self._attend)
        self._rig = rig
        self._heard = -math.inf  # when the last joint states arrived
        self._stamp = 0.0  # of those joint states
        self._true: JointState | None = None
        self._goal: _SentGoal | None = None
        self._kept_alive_at = -math.inf
        self._keep_alive = node.create_publisher(UUID, "keep_alive", 1) if keep_alive else None
        self._jog = node.create_publisher(JointState, "jog", 1)
        self._ik = node.create_client(SolveIK, "solve_ik")
        self._stop = node.create_client(Trigger, "stop")
        self._reset = node.create_client(Trigger, "reset")
        self._actions = {
            kind.Goal: ActionClient(node, kind, kind.__name__.lower())
            for kind in (action.Move, action.Follow, action.Home, action.Grip)
        }
        node.create_subscription(JointState, "joint_states", self._on_sensed, 10)
        node.create_subscription(msg.Outputs, "outputs", self._on_outputs, OUTPUTS_QOS)
        node.create_subscription(JointState, "sim/joint_states", self._on_true, 1)

    @property
    def is_silent(self) -> bool:
        """Whether joint states have stopped arriving."""
        return time.monotonic() > self._heard + _SILENCE

    def connect(self, timeout: float = JOIN_TIMEOUT) -> None:
        def controller_is_ready() -> bool:
            is_listening = not self._keep_alive or self._keep_alive.get_subscription_count()
            return all(it.server_is_ready() for it in self._actions.values()) and is_listening

        def actuator_is_ready() -> bool:
            is_serving = self._stop.service_is_ready() and self._reset.service_is_ready()
            return bool(is_serving and self.outputs.motors)

        nodes = {
            "relay_actuator": actuator_is_ready,
            "joint_state_estimator": lambda: bool(self.positions),
            "ik_solver": self._ik.service_is_ready,
            "motion_controller": controller_is_ready,
        }
        self.client.join(nodes, timeout)
        if tuple(self.positions) != self._rig.require_arm().names:
            raise InputError(
                f"The arm that is running has the joints {', '.join(self.positions)}. "
                f"Name its rig file, and not {self._rig.path}."
            )
        self._zero = self._clock()

    def begin(self, request: Request) -> None:
        message = _goal_message(request)
        self._goal = _SentGoal(self._actions[type(message)], self.client)
        self._send_keep_alive(self._goal.id)  # first, so that the goal never runs without one
        self._goal.send(message)

    def outcome(self) -> Outcome | None:
        assert self._goal
        if self.now() > self._kept_alive_at + _KEEP_ALIVE_PERIOD:
            self._send_keep_alive(self._goal.id)
        return self._goal.outcome(self.drivetrain.arm.names)

    def cancel(self) -> None:
        if goal := self._goal:
            self._confirm(goal.is_acknowledged)  # or the cancel might overtake its goal
            goal.cancel()

    def send_stop(self) -> None:
        self._stop.call_async(Trigger.Request())
        self.client.catch_up()

    def send_reset(self) -> str:
        response = self.client.answer(self._reset.call_async(Trigger.Request()), "reset")
        return "" if response.success else str(response.message)

    def jog(self, joint: str, velocity: float) -> None:
        self._jog.publish(JointState(name=[joint], velocity=[velocity]))

    def counts(self) -> Counts:
        return read_counts(self.client.fresh_message(msg.Counts, "counts"))

    def advance(self) -> None:
        self.client.spin()

    def refresh(self) -> None:
        due = 0.0
        if self._goal:  # its result may have overtaken the joint states that show its end
            due = seconds(self.client.fresh_message(msg.Counts, "counts").header.stamp)
            self._goal = None
        self.client.catch_up()
        before = self._heard
        self.client.spin_until(lambda: self._heard > before and self._stamp >= due, "joint_states")

    def close(self) -> None:
        """The nodes run on for other clients. No goal of ours outlasts the call that sent it."""

    def true(self) -> dict[str, float]:
        if self.client.hardware != "sim":
            return {}
        asked = self._clock()
        self.client.spin_until(
            lambda: self._true and self._sampled_at(self._true) >= asked, "sim/joint_states"
        )
        return _positions(self._true)

    def _call_solver(self, goal: MoveTo, seed: list[float]) -> list[float]:
        request = ik_request(goal.xyz, goal.rpy, goal.pitch)
        request.seed = seed
        response = self.client.answer(self._ik.call_async(request), "solve_ik")
        if not response.success:
            raise InputError(response.message)
        return list(response.solutions[0].position)

    def _send_keep_alive(self, goal_id: UUID) -> None:
        self._kept_alive_at = self.now()
        if self._keep_alive:
            self._keep_alive.publish(goal_id)

    def _sampled_at(self, message: Any) -> float:
        """A message's stamp, on the monotonic clock."""
        ros_time = float(self.client.node.get_clock().now().nanoseconds * 1e-9)
        return self._clock() - (ros_time - seconds(message.header.stamp))

    def _on_sensed(self, state: JointState) -> None:
        self._heard, self._stamp = time.monotonic(), seconds(state.header.stamp)
        self._note_positions(self._sampled_at(state), _positions(state))

    def _on_true(self, state: JointState) -> None:
        self._true = state

    def _on_outputs(self, outputs: msg.Outputs) -> None:
        self._note_outputs(self._sampled_at(outputs), read_outputs(outputs))


class _SentGoal:
    """One goal of an action. It may take any time, as long as feedback keeps coming."""

    def __init__(self, action_client: ActionClient, client: RigClient) -> None:
        self.id = UUID(uuid=list(uuid4().bytes))
        self._action_client = action_client
        self._client = client
        self._accepted: Any = None
        self._result: Any = None
        self._hear()

    def send(self, message: Any) -> None:
        self._accepted = self._action_client.send_goal_async(message, self._hear, self.id)

    def is_acknowledged(self) -> bool:
        return bool(self._accepted and self._accepted.done())

    def outcome(self, joints: Sequence[str]) -> Outcome | None:
        if self._result is None and self.is_acknowledged():
            self._result = self._accepted.result().get_result_async()
        if self._result and self._result.done():
            return read_result(self._result.result().result, joints)
        if self._client.spun > self._heard + ANSWER_TIMEOUT:
            raise MouseArmError(f"Nothing came from motion_controller for {ANSWER_TIMEOUT:.0f} s.")
        return None

    def cancel(self) -> None:
        ClientGoalHandle(self._action_client, self.id, None).cancel_goal_async()

    def _hear(self, feedback: object = None) -> None:
        self._heard = self._client.spun


def _goal_message(request: Request) -> Any:
    match request:
        case Move(values, speed) | MoveBy(values, speed):
            relative = isinstance(request, MoveBy)
            names, positions = list(values), list(values.values())
            return action.Move.Goal(
                names=names, positions=positions, relative=relative, speed=speed
            )
        case Home(joints, here):
            return action.Home.Goal(names=list(joints), here=here)
        case Grip(close):
            return action.Grip.Goal(close=close)
        case _:
            return action.Follow.Goal(trajectory=trajectory_message(request))


def _positions(state: JointState) -> dict[str, float]:
    return dict(zip(state.name, state.position, strict=True))
