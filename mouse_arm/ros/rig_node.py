"""The nodes' base class, with the rig, parameters and diagnostics, and their spin loop."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing, suppress
from itertools import islice
from typing import Any, TypeVar

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rcl_interfaces import msg as rcl
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidHandle
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions
from rclpy.subscription import Subscription

from mouse_arm import interrupts
from mouse_arm.errors import InputError
from mouse_arm.recording.mcap.open import open_rig
from mouse_arm.ros.startup.executables import NO_SIM_TIME
from mouse_arm.ros.transport import avoid_shared_memory

Value = TypeVar("Value", str, bool, int, float)

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR


class RigNode(Node):
    """A node that serves the rig named by its `rig` parameter."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.rig = open_rig(self.setting("rig", "cylindrical", "A rig file or a bundled rig"))
        self._frame_prefix = self.setting("frame_prefix", "", "Put before every frame's name")
        self._diagnostics = self.create_publisher(DiagnosticArray, "diagnostics", 10)

    def setting(
        self, name: str, default: Value, description: str, limits: tuple[Value, Value] | None = None
    ) -> Value:
        """Declare a read-only parameter and return its value. An int passes for a float."""
        descriptor = rcl.ParameterDescriptor(
            description=description, read_only=True, dynamic_typing=True
        )
        ends = {"from_value": limits[0], "to_value": limits[1]} if limits else {}
        if ends and isinstance(default, float):
            descriptor.floating_point_range = [rcl.FloatingPointRange(**ends)]
        elif ends:
            descriptor.integer_range = [rcl.IntegerRange(**ends)]

        kind = type(default)
        wanted = f"a {kind.__name__}" + (f" from {limits[0]} to {limits[1]}" if limits else "")
        refusal = InputError(f'parameter "{name}" must be {wanted}. {description}.')
        try:
            value = self.declare_parameter(name, default, descriptor).value
        except rclpy.exceptions.InvalidParameterValueException:
            raise refusal from None
        if kind is float and type(value) is int:
            value = float(value)
        if type(value) is not kind or (limits and not limits[0] <= value <= limits[1]):
            raise refusal
        return value

    def require_real_time(self) -> None:
        """Refuse `use_sim_time`, now and later, in a node that runs on a device's clock."""

        def validate(parameters: Iterable[Parameter]) -> rcl.SetParametersResult:
            is_asked = any(it.name == "use_sim_time" and it.value for it in parameters)
            reason = NO_SIM_TIME if is_asked else ""
            return rcl.SetParametersResult(successful=not is_asked, reason=reason)

        if not validate([self.get_parameter("use_sim_time")]).successful:
            raise InputError(NO_SIM_TIME)
        self.add_on_set_parameters_callback(validate)

    def every(self, seconds: float, callback: Callable[[], None]) -> None:
        """Add a timer on the steady clock, which a step of the wall clock cannot stall."""
        self.create_timer(seconds, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def frame(self, name: str) -> str:
        return self._frame_prefix + name

    def status(
        self, part: str, level: bytes, message: str, values: Mapping[str, object] | None = None
    ) -> DiagnosticStatus:
        """A diagnostic status of one part of the rig, for `diagnose`."""
        return DiagnosticStatus(
            level=level,
            name=f"{self.get_fully_qualified_name().lstrip('/')}: {part}",
            message=message,
            hardware_id=self.rig.name,
            values=[KeyValue(key=key, value=str(value)) for key, value in (values or {}).items()],
        )

    def diagnose(self, statuses: Iterable[DiagnosticStatus]) -> None:
        message = DiagnosticArray(status=list(statuses))
        message.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(message)

    def close(self) -> None:
        """Leave the rig safe. Called once at the end, while the node can still publish."""


def backlog(subscription: Subscription) -> list[Any]:
    """Take a subscription's queued messages, ten times as fast as the executor would.

    With the executor alone, a node on a busy computer falls behind and stays behind.
    """
    handle, kind, raw = subscription.handle, subscription.msg_type, subscription.raw
    with handle:
        waiting = iter(lambda: handle.take_message(kind, raw), None)
        return [message for message, _ in islice(waiting, subscription.qos_profile.depth)]


def _wake_on_signal(node: Node) -> None:
    """Wake the executor on a signal, so that it needs no timeout, which costs a timer a wait."""
    guard = node.create_guard_condition(lambda: None)
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)

    def wake() -> None:
        with suppress(InvalidHandle):  # once the node is gone
            while os.read(read_end, 1):
                guard.trigger()

    threading.Thread(target=wake, name="signals", daemon=True).start()
    signal.set_wakeup_fd(write_end, warn_on_full_buffer=False)


def spin(create_nodes: Callable[[], Iterable[RigNode]]) -> None:
    """Create nodes and run them on this thread until a signal; then close them, last first."""
    avoid_shared_memory()
    with interrupts.deferred(), ExitStack() as stack:
        try:
            rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        except RuntimeError as error:
            raise InputError(f"ROS did not start: {error}") from None
        stack.callback(rclpy.shutdown)
        executor = SingleThreadedExecutor()
        for node in create_nodes():
            stack.callback(node.destroy_node)
            executor.add_node(stack.enter_context(closing(node)))
        _wake_on_signal(node)
        gc.freeze()  # a full collection of all that was imported could outlast a lease
        while True:
            interrupts.check()
            executor.spin_once()
