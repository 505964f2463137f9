"""Caches the nodes' recent statuses from the `diagnostics` topic."""

import time

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node

from mouse_arm.panel.listening import listen

_FRESH = 4.0  # s; each is sent once a second


class Diagnoses:
    def __init__(self, node: Node) -> None:
        self._latest: dict[str, tuple[float, DiagnosticStatus]] = {}
        self._real_at = -_FRESH
        listen(node, DiagnosticArray, "diagnostics", self._on_diagnostics)

    def of(self, node: str, part: str) -> DiagnosticStatus | None:
        at, status = self._latest.get(f"{node}: {part}", (0.0, None))
        return status if time.monotonic() - at < _FRESH else None

    @property
    def hardware(self) -> str:
        """The hardware that sensor_driver reports, or "unknown". Any report of "real" wins."""
        if time.monotonic() - self._real_at < _FRESH:
            return "real"
        device = self.of("sensor_driver", "device")
        return _hardware(device) if device else "unknown"

    def _on_diagnostics(self, message: DiagnosticArray) -> None:
        for status in message.status:
            name = status.name.rpartition("/")[2]
            self._latest[name] = time.monotonic(), status
            if name == "sensor_driver: device" and _hardware(status) == "real":
                self._real_at = time.monotonic()


def _hardware(device: DiagnosticStatus) -> str:
    return next((pair.value for pair in device.values if pair.key == "hardware"), "unknown")
