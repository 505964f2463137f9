"""Our plain objects to and from their ROS messages."""

import time
from dataclasses import asdict, fields
from typing import Any

from builtin_interfaces.msg import Time
from mouse_arm_interfaces import msg
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from mouse_arm.control.goal import Ending, Outcome
from mouse_arm.devices.lease import Lease, MotorOutput, Outputs
from mouse_arm.sensing.counts import Counts

# A node that starts late still learns whether the arm is stopped.
OUTPUTS_QOS = QoSProfile(depth=32, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def stamp_at(node: Node, monotonic: float) -> Time:
    """The ROS time at which `time.monotonic` had this value."""
    age = round((time.monotonic() - monotonic) * 1e9)
    sec, nanosec = divmod(max(0, node.get_clock().now().nanoseconds - age), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def seconds(stamp: Time) -> float:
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


def command_message(leases: list[Lease]) -> msg.MotorCommand:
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
            for lease in leases
        ]
    )


def read_command(message: msg.MotorCommand) -> list[Lease]:
    return [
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
    ]


def outputs_message(outputs: Outputs, stamp: Time) -> msg.Outputs:
    message = msg.Outputs(
        epoch=outputs.epoch,
        device_time=outputs.time,
        motors=[msg.MotorOutput(**asdict(motor)) for motor in outputs.motors],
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


def fill_result(result: Any, outcome: Outcome) -> None:
    """Set the fields that the results of Move and Grip share."""
    result.success = outcome.ending is Ending.DONE
    result.outcome = msg.Outcome(code=int(outcome.ending), message=outcome.message)
    result.closures = outcome.closures


def read_result(result: Any) -> Outcome:
    return Outcome(Ending(result.outcome.code), result.outcome.message, result.closures)
