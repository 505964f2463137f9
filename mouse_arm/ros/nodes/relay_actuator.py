"""relay_actuator: hands commands to the device, serves `stop` and `reset`, reports outputs."""

from collections.abc import Callable
from contextlib import suppress

from diagnostic_msgs.msg import DiagnosticStatus
from mouse_arm_interfaces import msg
from rclpy.duration import Duration
from std_srvs.srv import Trigger

from mouse_arm.errors import MouseArmError
from mouse_arm.messages.lease import MotorOutput
from mouse_arm.ros.convert.core import LATCHED, outputs_message, read_command, stamp_at
from mouse_arm.ros.rig_node import ERROR, OK, WARN, RigNode
from mouse_arm.safety.supervisor import Supervisor

_REPORT_PERIOD = 1.0  # s


class RelayActuator(RigNode):
    def __init__(self, supervisor: Supervisor) -> None:
        super().__init__("relay_actuator")
        self.on_first_command: Callable[[], object] | None = None
        self._supervisor = supervisor
        self._outputs = supervisor.take_changes()[-1]
        # Only the newest is kept, so a late subscriber's first message is the present state.
        self._publisher = self.create_publisher(msg.Outputs, "outputs", LATCHED)
        self.create_subscription(msg.MotorCommand, "motor_command", self._command, 10)
        self.create_service(Trigger, "stop", self._stop)
        self.create_service(Trigger, "reset", self._reset)
        self.every(_REPORT_PERIOD, self._report)
        self._publish()

    def publish_changes(self, quietly: bool = False) -> None:
        for outputs in self._supervisor.take_changes():
            before, self._outputs = self._outputs, outputs
            self._publish()
            is_new = not before.stopped or outputs.stop_reason != before.stop_reason
            if outputs.stopped and is_new and not quietly:
                self.get_logger().warning(f"Stopped: {outputs.stop_reason}")
                self._diagnose()

    def close(self) -> None:
        with suppress(MouseArmError):
            self._supervisor.stop("the hardware process has ended")
            self.publish_changes(quietly=True)
            self._publisher.wait_for_all_acked(Duration(seconds=0.2))

    def _command(self, message: msg.MotorCommand) -> None:
        self._supervisor.command(read_command(message))
        if notify := self.on_first_command:
            self.on_first_command = None
            notify()

    def _stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._supervisor.stop("the stop service was called")
        self.publish_changes()
        response.success, response.message = True, "All motors are off until reset."
        if problem := self._supervisor.problem:
            response.message = f"Stopped, but the device cannot confirm it. {problem}"
        return response

    def _reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        obstacle = self._supervisor.reset()
        self.publish_changes()
        response.success, response.message = not obstacle, obstacle or "Ready for a new goal."
        return response

    def _publish(self) -> None:
        stamp = stamp_at(self, self._supervisor.started + self._outputs.time)
        self._publisher.publish(outputs_message(self._outputs, stamp))

    def _report(self) -> None:
        self._publish()
        self._diagnose()

    def _diagnose(self) -> None:
        outputs, worn = self._outputs, self._supervisor.worn_relays()
        for warning in self._supervisor.take_wear_warnings():
            self.get_logger().warning(warning)
        level = ERROR if outputs.stopped else OK
        text = f"Stopped: {outputs.stop_reason}" if outputs.stopped else "Ready"
        motors = (self._health(motor, worn.get(motor.motor, "")) for motor in outputs.motors)
        self.diagnose([self.status("stop latch", level, text), *motors])

    def _health(self, motor: MotorOutput, wear: str) -> DiagnosticStatus:
        fault = self._supervisor.faults.get(motor.motor)
        level = ERROR if fault else WARN if wear else OK
        return self.status(motor.motor, level, fault or wear or "OK", {"closures": motor.closures})
