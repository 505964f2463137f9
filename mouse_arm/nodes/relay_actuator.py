"""relay_actuator: hands leases to the tight loop, serves `stop` and `reset`, reports outputs."""

from contextlib import suppress

from mouse_arm_interfaces import msg
from rclpy.duration import Duration
from std_srvs.srv import Trigger

from mouse_arm.devices.device import Actuator
from mouse_arm.errors import MouseArmError
from mouse_arm.nodes.messages import OUTPUTS_QOS, outputs_message, read_command, stamp_at
from mouse_arm.nodes.runtime import ERROR, OK, RigNode

_CHANGE_POLL = 0.02  # s
_REPORT_PERIOD = 1.0  # s


class RelayActuator(RigNode):
    def __init__(self, device: Actuator) -> None:
        super().__init__("relay_actuator")
        self._device = device
        self._outputs = device.take_changes()[-1]
        self._publisher = self.create_publisher(msg.Outputs, "outputs", OUTPUTS_QOS)
        self.create_subscription(msg.MotorCommand, "motor_command", self._command, 10)
        self.create_service(Trigger, "stop", self._stop)
        self.create_service(Trigger, "reset", self._reset)
        self.create_timer(_CHANGE_POLL, self._publish_changes)
        self.create_timer(_REPORT_PERIOD, self._report)
        self._publish()

    def close(self) -> None:
        with suppress(MouseArmError):
            self._device.stop("the hardware process has ended")
            self._publish_changes(quietly=True)
            self._publisher.wait_for_all_acked(Duration(seconds=0.2))

    def _command(self, message: msg.MotorCommand) -> None:
        self._device.command(read_command(message))

    def _stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._device.stop("the stop service was called")
        self._publish_changes()
        response.success, response.message = True, "All relays are open until reset."
        return response

    def _reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._device.reset()
        self._publish_changes()
        response.success, response.message = True, "Ready for a new goal."
        return response

    def _publish_changes(self, quietly: bool = False) -> None:
        for outputs in self._device.take_changes():
            if outputs.stopped and not self._outputs.stopped and not quietly:
                self.get_logger().warning(f"Stopped: {outputs.stop_reason}")
            self._outputs = outputs
            self._publish()

    def _publish(self) -> None:
        stamp = stamp_at(self, self._device.started + self._outputs.time)
        self._publisher.publish(outputs_message(self._outputs, stamp))

    def _report(self) -> None:
        self._publish()
        outputs = self._outputs
        level, text = (
            (ERROR, f"Stopped: {outputs.stop_reason}") if outputs.stopped else (OK, "Ready")
        )
        closures = {f"{motor.motor} closures": motor.closures for motor in outputs.motors}
        self.diagnose([self.status("relays", level, text, closures)])
