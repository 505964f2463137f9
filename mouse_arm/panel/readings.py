"""What the page shows round the 3D view: the banner, and a card for each joint or sensor."""

from collections.abc import Iterator
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from mouse_arm_interfaces import msg
from sensor_msgs.msg import JointState

from mouse_arm.panel.diagnoses import Diagnoses
from mouse_arm.panel.listening import Newest, listen
from mouse_arm.rig.drivetrain import GRIPPER
from mouse_arm.ros.rig_node import ERROR, OK, WARN, RigNode

Json = dict[str, Any]

_LEVELS = {OK: "ok", WARN: "warning", ERROR: "error"}


class Readings:
    def __init__(self, node: RigNode, drives: bool) -> None:
        self._drives = drives
        self._rig = rig = node.rig
        self._diagnoses = Diagnoses(node)
        self._outputs: msg.Outputs | None = None
        if rig.arm:
            self._newest = Newest(node, JointState, "joint_states")
            listen(node, msg.Outputs, "outputs", self._on_outputs)
        else:
            self._newest = Newest(node, msg.Counts, "counts")

    def now(self) -> Json:
        device = self._diagnoses.of("sensor_driver", "device")
        return {
            "rig": self._rig.name,
            "hardware": self._diagnoses.hardware,
            "source": device.message if device else "sensor_driver has not been heard",
            "state": self._state(),
            "cards": list(self._joints() if self._rig.arm else self._sensors()),
        }

    def _on_outputs(self, outputs: msg.Outputs) -> None:
        self._outputs = outputs

    def _state(self) -> Json:
        if not self._rig.arm:
            return _health(self._diagnoses.of("ball_fusion", "motion"))
        if not self._drives:
            return {"level": "ok", "text": "Only watching"}
        if self._outputs and self._outputs.stopped:
            return {"level": "error", "text": f"Stopped: {self._outputs.stop_reason}"}
        if not self._outputs or not self._diagnoses.of("relay_actuator", "stop latch"):
            return _health(None)
        is_moving = any(motor.active for motor in self._outputs.motors)
        return {"level": "ok", "text": "Moving" if is_moving else "Ready"}

    def _joints(self) -> Iterator[Json]:
        drivetrain, state = self._rig.require_drivetrain(), self._newest.take()
        positions = dict(zip(state.name, state.position, strict=False)) if state else {}
        for axis in drivetrain.axes:
            position = positions.get(axis.name)
            statuses = [self._diagnoses.of("joint_state_estimator", axis.name)]
            if axis.motor and self._drives:
                statuses.append(self._diagnoses.of("relay_actuator", axis.name))
            yield {
                "name": axis.name,
                "value": "–" if position is None else axis.joint.dimension.show(position, 2),
                "health": _health(*statuses),
                **self._drive(axis.name, bool(axis.motor and axis.motor.on_relays)),
            }
        if drivetrain.gripper and self._drives:
            health = _health(self._diagnoses.of("relay_actuator", GRIPPER))
            drive = self._drive(GRIPPER, drivetrain.gripper.motor.on_relays)
            value = {1: "closing", -1: "opening"}.get(drive.get("direction", 0), "at rest")
            yield {"name": GRIPPER, "value": value, "health": health, **drive}

    def _drive(self, name: str, on_relays: bool) -> Json:
        for motor in self._outputs.motors if self._outputs else ():
            if motor.motor == name:
                note = f"closures: {motor.closures}" if on_relays else f"PWM: {motor.duty:.0%}"
                return {"direction": motor.forward - motor.reverse, "note": note}
        return {}

    def _sensors(self) -> Iterator[Json]:
        counts = self._newest.take()
        totals = dict(zip(counts.names, counts.totals, strict=False)) if counts else {}
        for name in self._rig.require_placement().names:
            yield {
                "name": name,
                "value": ", ".join(str(totals.get(f"{name}_{axis}", "–")) for axis in "xy"),
                "note": "counts in x, y",
                "health": _health(self._diagnoses.of("ball_fusion", f"sensor {name}")),
            }


def _health(*statuses: DiagnosticStatus | None) -> Json:
    """The worst of these statuses, as the page shows it. A missing one outranks OK."""
    heard = [status for status in statuses if status]
    worst = max(heard, key=lambda status: status.level, default=None)
    if worst is None or (worst.level == OK and len(heard) < len(statuses)):
        return {"level": "unknown", "text": "Not heard from"}
    return {"level": _LEVELS.get(worst.level, "unknown"), "text": worst.message}
