"""Converts counts, commands and outputs to and from their ROS messages."""

import time
from dataclasses import fields
from typing import Any, TypeVar

from builtin_interfaces.msg import Duration, Time
from mouse_arm_interfaces import msg
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header

from mouse_arm.messages.command import Command, Reference
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Lease, MotorOutput, Outputs

# For subscribers to `outputs`, which must miss no change. Its publisher is `LATCHED`.
OUTPUTS_QOS = QoSProfile(depth=32, durability=DurabilityPolicy.TRANSIENT_LOCAL)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

_COLUMNS = ("names", "totals", "edge_times", "lost", "quality", "pressed", "zeros", "referenced")

_Data = TypeVar("_Data", Lease, MotorOutput, Outputs, Reference)


def stamp_at(node: Node, monotonic: float) -> Time:
    """The ROS time at which `time.monotonic` had this value."""
    age = round((time.monotonic() - monotonic) * 1e9)
    sec, nanosec = divmod(max(0, node.get_clock().now().nanoseconds - age), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def seconds(stamp: Time | Duration) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def counts_message(counts: Counts, stamp: Time) -> msg.Counts:
    header = Header(stamp=stamp)
    columns = {name: list(getattr(counts, name)) for name in _COLUMNS}
    return msg.Counts(header=header, epoch=counts.epoch, device_time=counts.time, **columns)


def read_counts(message: msg.Counts) -> Counts:
    columns = {name: tuple(getattr(message, name)) for name in _COLUMNS}
    return Counts(message.epoch, message.device_time, **columns)


def command_message(command: Command) -> msg.MotorCommand:
    message = msg.MotorCommand(stop=command.stop)
    for lease in command.leases:
        values = vars(lease) | {"effort": float(lease.effort), "cutoff": lease.cutoff or 0}
        message.leases.append(msg.Lease(**values, has_cutoff=lease.cutoff is not None))
    for reference in command.references:
        values = vars(reference) | {"zero": float(reference.zero or 0)}
        message.references.append(msg.Reference(**values, known=reference.zero is not None))
    return message


def read_command(message: msg.MotorCommand) -> Command:
    leases, references = [], []
    for it in message.leases:
        leases.append(_read(Lease, it, cutoff=it.cutoff if it.has_cutoff else None))
    for it in message.references:
        references.append(_read(Reference, it, zero=it.zero if it.known else None))
    return Command(tuple(leases), tuple(references), message.stop)


def outputs_message(outputs: Outputs, stamp: Time) -> msg.Outputs:
    values = vars(outputs) | {"motors": [msg.MotorOutput(**vars(it)) for it in outputs.motors]}
    values["device_time"] = values.pop("time")
    return msg.Outputs(header=Header(stamp=stamp), **values)


def read_outputs(message: msg.Outputs) -> Outputs:
    motors = tuple(_read(MotorOutput, motor) for motor in message.motors)
    return _read(Outputs, message, time=message.device_time, motors=motors)


def _read(cls: type[_Data], message: Any, **given: Any) -> _Data:
    """Make a dataclass from `given`, and from the message's fields named like its other ones."""
    names = (field.name for field in fields(cls) if field.name not in given)
    return cls(**{name: getattr(message, name) for name in names}, **given)
