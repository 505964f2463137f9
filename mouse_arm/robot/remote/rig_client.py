"""Finds a rig's running nodes, and keeps their diagnostics."""

import time
from collections.abc import Callable, Mapping

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.load import Rig
from mouse_arm.ros.client import Client

_STALE_REPORT = 3.0  # s


class RigClient(Client):
    def __init__(self, rig: Rig, node: Node, check: Callable[[], None]) -> None:
        super().__init__(node, check)
        self.hardware = ""  # "sim" or "real", as sensor_driver reports it
        self._rig = rig
        self._running_rig = ""
        self._reports: dict[str, tuple[float, DiagnosticStatus]] = {}
        node.create_subscription(DiagnosticArray, "diagnostics", self._on_diagnostics, 10)

    @property
    def troubles(self) -> dict[str, str]:
        """The recent warnings and errors of the nodes, by the part of the rig."""
        lately = time.monotonic() - _STALE_REPORT
        return {
            status.name.partition(": ")[2]: status.message
            for heard, status in list(self._reports.values())
            if heard > lately and status.level != DiagnosticStatus.OK
        }

    def join(self, parts: Mapping[str, Callable[[], object]], timeout: float) -> None:
        """Wait until each of these nodes is ready. Raises if one is not, or runs another rig."""
        parts = {"sensor_driver": lambda: self._running_rig, **parts}

        def find_missing() -> list[str]:
            return [name for name, is_ready in parts.items() if not is_ready()]

        self.wait_for(lambda: not find_missing() or self._is_another_rig(), timeout)
        namespace, rig = self.node.get_namespace(), self._rig
        place = f"at {namespace} in ROS domain {self.node.context.get_domain_id()}"
        if self._is_another_rig():
            raise InputError(
                f"The rig that is running is {self._running_rig}, {place}. "
                f"Name its rig file, and not {rig.path}."
            )
        if missing := find_missing():
            who = "No rig answers" if len(missing) == len(parts) else f"{missing[0]} is missing"
            launch = f"ros2 launch mouse_arm bringup.launch.py rig:={rig.path}"
            start = f"`mouse-arm up {rig.path}` or `{launch}`"
            if namespace != "/":
                start = f"`{launch} namespace:={namespace[1:]}`"
            raise MouseArmError(f"{who} {place}, after {timeout:.0f} s. Start it with {start}.")

    def _is_another_rig(self) -> bool:
        return self._running_rig not in ("", self._rig.name)

    def _on_diagnostics(self, report: DiagnosticArray) -> None:
        for status in report.status:
            self._reports[status.name] = time.monotonic(), status
            if status.name.endswith("sensor_driver: device"):
                self._running_rig = status.hardware_id
                self.hardware = next((it.value for it in status.values if it.key == "hardware"), "")
