"""Forwards the page's Stop, Reset and jog buttons to ROS, on the web server's thread."""

import time
from typing import Any

from rclpy.client import Client
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from mouse_arm.panel.held_jog import HeldJog
from mouse_arm.ros.rig_node import RigNode

_TIMEOUT = 0.5  # s for an answer
_CROSSING_TIMES = {"slow": 40.0, "fast": 8.0}  # s for a PWM joint's whole range


class Controls:
    def __init__(self, node: RigNode) -> None:
        axes = node.rig.require_drivetrain().axes
        self.joints = {axis.name: axis.joint for axis in axes if axis.motor}
        self.has_speeds = any(axis.motor and not axis.motor.on_relays for axis in axes)
        self.jogs: dict[object, HeldJog] = {}  # by browser
        self._jog = node.create_publisher(JointState, "jog", 1)
        self._jogging: dict[str, float] = {}
        self._stop = _Call(node.create_client(Trigger, "stop"))
        self._reset = _Call(node.create_client(Trigger, "reset"))

    @property
    def problem(self) -> str:
        if self._stop.is_overdue:
            return "Stop is not confirmed. Cut the motors' power."
        if self._reset.is_overdue:
            return "Reset was not answered."
        return self._reset.refusal

    def handle(self, browser: object, request: dict[str, Any]) -> None:
        """Carry out a browser's request. An unknown or malformed one is ignored."""
        jog = self.jogs.setdefault(browser, HeldJog())
        match request:
            case {"do": "stop"}:
                self._stop.send()
                self._reset.forget()
                for held in self.jogs.values():
                    held.end()
            case {"do": "reset"}:
                self._stop.forget()
                self._reset.send()
            case {"do": "release"}:
                jog.end()
            case {
                "do": "hold",
                "press": int(press),
                "joint": str(name),
                "direction": 1 | -1 as direction,
                "speed": "slow" | "fast" as speed,
                "time": float(answered) | int(answered),
            } if name in self.joints:
                lower, upper = self.joints[name].limits
                velocity = direction * (upper - lower) / _CROSSING_TIMES[speed]
                jog.hold(press, name, velocity, answered, time.monotonic())
        if self._wanted() != self._jogging:
            self._send_jog()

    def tick(self) -> None:
        """Repeat an unanswered Stop and a held jog. Call this at 20 Hz."""
        self._stop.repeat_if_unanswered()
        if self._jogging:
            self._send_jog()

    def _wanted(self) -> dict[str, float]:
        now = time.monotonic()
        return next(filter(None, [jog.wanted(now) for jog in self.jogs.values()]), {})

    def _send_jog(self) -> None:
        self._jogging = wanted = self._wanted()
        self._jog.publish(JointState(name=list(wanted), velocity=list(wanted.values())))


class _Call:
    """The latest call of a Trigger service, with its timeout."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._future: Any = None
        self._asked_at = self._sent_at = 0.0

    @property
    def is_overdue(self) -> bool:
        return self._is_pending and time.monotonic() - self._asked_at > _TIMEOUT

    @property
    def refusal(self) -> str:
        answer = self._future.result() if self._future else None
        return answer.message if answer and not answer.success else ""

    @property
    def _is_pending(self) -> bool:
        return self._future is not None and not self._future.done()

    def send(self) -> None:
        """Call the service, even if an earlier call is pending: its effect may be undone by now."""
        self._sent_at = time.monotonic()
        if not self._is_pending:
            self._asked_at = self._sent_at
        self.forget()
        self._future = self._client.call_async(Trigger.Request())

    def repeat_if_unanswered(self) -> None:
        if self._is_pending and time.monotonic() - self._sent_at > _TIMEOUT:
            self.send()

    def forget(self) -> None:
        if self._is_pending:
            self._client.remove_pending_request(self._future)
        self._future = None
