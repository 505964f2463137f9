"""Converts counts, commands and outputs to and from their ROS messages."""

import time
from dataclasses import fields

from builtin_interfaces.msg import Duration, Time
from mouse_arm_interfaces import msg
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from mouse_arm.messages.command import Command, Reference
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Lease, MotorOutput, Outputs

# For subscribers to `outputs`, which must miss no change. Its publisher is `LATCHED`.
OUTPUTS_QOS = QoSProfile(depth=32, durability=DurabilityPolicy.TRANSIENT_LOCAL)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def stamp_at(node: Node, monotonic: float) -> Time:
    """The ROS time at which `time.monotonic` had this value."""
    age = round((time.monotonic() - monotonic) * 1e9)
    sec, nanosec = divmod(max(0, node.get_clock().now().nanoseconds - age), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def seconds(stamp: Time | Duration) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def counts_message(counts: Counts, stamp: Time) -> msg.Counts:
    message = msg.Counts(
        epoch=counts.epoch,
        device_time=counts.time,
        names=list(counts.names),
        totals=list(counts.totals),
        edge_times=list(counts.edge_times),
        lost=list(counts.lost),
        quality=list(counts.quality),
        pressed=list(counts.pressed),
        zeros=list(counts.zeros),
        referenced=list(counts.referenced),
    )
    message.header.stamp = stamp
    return message


def read_counts(message: msg.Counts) -> Counts:
    return Counts(
        message.epoch,
        message.device_time,
        tuple(message.names),
        tuple(message.totals),
        tuple(message.edge_times),
        tuple(message.lost),
        tuple(message.quality),
        tuple(message.pressed),
        tuple(message.zeros),
        tuple(message.referenced),
    )


def command_message(command: Command) -> msg.MotorCommand:
    return msg.MotorCommand(
        leases=[
            msg.Lease(
                motor=lease.motor,
                drive_id=lease.drive_id,
                effort=float(lease.effort),
                epoch=lease.epoch,
                deadline=lease.deadline,
                has_cutoff=lease.cutoff is not None,
                cutoff=lease.cutoff or 0,
                pulse=lease.pulse,
                until_switch=lease.until_switch,
                until_stall=lease.until_stall,
            )
            for lease in command.leases
        ],
        references=[
            msg.Reference(
                joint=reference.joint,
                epoch=reference.epoch,
                deadline=reference.deadline,
                known=reference.zero is not None,
                zero=float(reference.zero or 0),
            )
            for reference in command.references
        ],
        stop=command.stop,
    )


def read_command(message: msg.MotorCommand) -> Command:
    leases = tuple(
        Lease(
            lease.motor,
            lease.drive_id,
            lease.effort,
            lease.epoch,
            lease.deadline,
            lease.cutoff if lease.has_cutoff else None,
            lease.pulse,
            lease.until_switch,
            lease.until_stall,
        )
        for lease in message.leases
    )
    references = tuple(
        Reference(it.joint, it.epoch, it.deadline, it.zero if it.known else None)
        for it in message.references
    )
    return Command(leases, references, message.stop)


def outputs_message(outputs: Outputs, stamp: Time) -> msg.Outputs:
    message = msg.Outputs(
        epoch=outputs.epoch,
        device_time=outputs.time,
        motors=[msg.MotorOutput(**vars(motor)) for motor in outputs.motors],
        stopped=outputs.stopped,
        stops=outputs.stops,
        stop_reason=outputs.stop_reason,
    )
    message.header.stamp = stamp
    return message


def read_outputs(message: msg.Outputs) -> Outputs:
    motors = tuple(
        MotorOutput(*(getattr(motor, field.name) for field in fields(MotorOutput)))
        for motor in message.motors
    )
    return Outputs(
        message.epoch,
        message.device_time,
        motors,
        message.stopped,
        message.stops,
        message.stop_reason,
    )
