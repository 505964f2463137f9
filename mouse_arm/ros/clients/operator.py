"""A `TaskClient` for a person: it also jogs, stops and resets, and knows how the arm is."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from mouse_arm_interfaces import action, msg
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from mouse_arm.control.goal import Outcome
from mouse_arm.ros.clients.arm import TaskClient

_SILENCE = 1.0  # s without joint states, after which the last are stale
_STALE_REPORT = 3.0  # s
_LAST_STOP = 2.0  # s for the answer to a stop, on the way out


class OperatorClient(TaskClient):
    """Calls `attend` throughout every wait, so that its owner can read keys and draw."""

    def __init__(self, node: Node, check: Callable[[], None]) -> None:
        super().__init__(node, check, simulated=False)
        self.attend: Callable[[], None] = lambda: None
        self.hardware = ""  # "sim" or "real", as the driver says
        self.rig_name = ""  # likewise
        self._heard = -math.inf
        self._reports: dict[str, tuple[float, DiagnosticStatus]] = {}
        self._jog = node.create_publisher(JointState, "jog", 1)
        self._stop = node.create_client(Trigger, "stop")
        self._reset = node.create_client(Trigger, "reset")
        node.create_subscription(DiagnosticArray, "diagnostics", self._on_diagnostics, 10)

    def find(self, timeout: float) -> bool:
        """Whether an arm's nodes answer within this time."""
        end = time.monotonic() + timeout
        self.spin_until(
            lambda: self._stop.service_is_ready() or time.monotonic() > end, "stop", math.inf
        )
        return bool(self._stop.service_is_ready())

    def connect(self) -> None:
        super().connect()
        self.spin_until(lambda: self.hardware, "sensor_driver")
        self.spin_until(self._stop.service_is_ready, "stop")
        self.spin_until(self._reset.service_is_ready, "reset")

    @property
    def is_silent(self) -> bool:
        return time.monotonic() > self._heard + _SILENCE

    @property
    def troubles(self) -> dict[str, str]:
        """What the nodes have warned of lately, by the part of the rig."""
        lately = time.monotonic() - _STALE_REPORT
        return {
            status.name.partition(": ")[2]: status.message
            for heard, status in self._reports.values()
            if heard > lately and status.level != DiagnosticStatus.OK
        }

    def unreferenced(self) -> list[str]:
        heard: list[msg.Counts] = []
        subscription = self.node.create_subscription(msg.Counts, "counts", heard.append, 1)
        try:
            counts = self.spin_until(lambda: heard, "counts")[-1]
        finally:
            self.node.destroy_subscription(subscription)
        return [
            name for name, known in zip(counts.names, counts.referenced, strict=True) if not known
        ]

    def idle(self, until: Callable[[], object]) -> None:
        self.spin_until(until, "the operator", math.inf)

    def jog(self, joint: str, velocity: float) -> None:
        self._jog.publish(JointState(name=[joint], velocity=[velocity]))

    def move_by(self, distances: Mapping[str, float]) -> Outcome:
        names, values = list(distances), list(distances.values())
        return self._pursue(
            self._move, action.Move.Goal(names=names, positions=values, relative=True)
        )

    def stop(self) -> None:
        """Does not wait. `outputs` shows when it has been done."""
        self.stops.add("the stop service was called")
        self._stop.call_async(Trigger.Request())

    def stop_and_confirm(self) -> bool:
        """For the way out: it heeds no signal, and raises nothing."""
        answer = self._stop.call_async(Trigger.Request())
        self._executor.spin_until_future_complete(answer, timeout_sec=_LAST_STOP)
        return bool(answer.done())

    def reset(self) -> str:
        return str(self.answer(self._reset.call_async(Trigger.Request()), "reset").message)

    def spin_until(self, condition: Callable[[], Any], *rest: Any, **named: Any) -> Any:
        def attended() -> Any:
            self.attend()
            return condition()

        return super().spin_until(attended, *rest, **named)

    def _on_sensed(self, state: JointState) -> None:
        super()._on_sensed(state)
        self._heard = time.monotonic()

    def _on_diagnostics(self, report: DiagnosticArray) -> None:
        for status in report.status:
            self._reports[status.name] = time.monotonic(), status
            if status.name.endswith("sensor_driver: device"):
                self.rig_name = status.hardware_id
                self.hardware = next((it.value for it in status.values if it.key == "hardware"), "")
