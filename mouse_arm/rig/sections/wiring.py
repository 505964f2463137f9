"""The `wiring` section of a rig file."""

from dataclasses import replace

from mouse_arm.errors import suggest
from mouse_arm.hardware.pin_header import Use
from mouse_arm.hardware.pinout import Arduino, Motor, MouseAxis, ParallelPort, Switch, Xor
from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import GRIPPER, Axis, Channel, Drivetrain, Gripper, HomingRule
from mouse_arm.rig.sections.devices import Devices
from mouse_arm.rig.sections.motors import read_bridge, read_motor
from mouse_arm.rig.sections.sensors import read_joint_sensor, read_surface_sensor
from mouse_arm.surface.placement import SensorPlacement

MOST_SWITCHES = 8

_LONGEST_TRAVEL = 60.0  # s, of a gripper


def read_arm_wiring(entry: Entry, arm: Arm) -> Drivetrain:
    fields = entry.mapping(["devices", "joints"], [GRIPPER, "switches", "homing"])
    devices = Devices(fields["devices"])
    rows = fields["joints"].mapping(arm.names)
    axes = tuple(_read_axis(rows[joint.name], joint, devices) for joint in arm.joints)
    if GRIPPER in rows and GRIPPER in fields:
        raise rows[GRIPPER].error("this is the name of the gripper's motor. Rename the joint.")
    switches = _read_switches(fields["switches"], devices) if "switches" in fields else {}
    gripper = _read_gripper(fields[GRIPPER], devices, switches) if GRIPPER in fields else None
    homing = _read_homing(fields["homing"], axes, switches) if "homing" in fields else ()

    channels = {axis.name: axis.sensor.channel for axis in axes}
    _check_mice(channels, rows)
    drivetrain = Drivetrain(devices.finish(), channels, axes, gripper, switches, homing, arm)
    for axis in axes:
        _check_axis(axis, drivetrain, rows[axis.name])
    return drivetrain


def read_surface_wiring(entry: Entry, placement: SensorPlacement) -> Drivetrain:
    fields = entry.mapping(["devices", "sensors"])
    devices = Devices(fields["devices"])
    rows = fields["sensors"].mapping(placement.names)
    channels, entries = {}, {}
    for sensor in placement.sensors:
        row = rows[sensor.name].named(f'sensor "{sensor.name}"')
        pair = read_surface_sensor(row, sensor.cpi[0], devices)
        for axis, channel in zip("xy", pair, strict=True):
            channels[f"{sensor.name}_{axis}"], entries[f"{sensor.name}_{axis}"] = channel, row
    _check_mice(channels, entries)
    return Drivetrain(devices.finish(), channels)


def _read_axis(entry: Entry, joint: Joint, devices: Devices) -> Axis:
    fields = entry.mapping(["sensor"], ["motor", "overtravel"])
    sensor_entry = fields["sensor"].named(f'the sensor of "{joint.name}"')
    axis = Axis(joint, read_joint_sensor(sensor_entry, joint, devices), None)
    if "motor" in fields:
        motor_entry = fields["motor"].named(f'the motor of "{joint.name}"')
        axis = replace(axis, motor=read_motor(motor_entry, joint, axis.sensor, devices))
    if "overtravel" in fields:
        axis = replace(axis, overtravel=fields["overtravel"].integer_between(2, 10_000))
    return axis


def _check_axis(axis: Axis, drivetrain: Drivetrain, entry: Entry) -> None:
    if not axis.motor and (drivetrain.motors or drivetrain.homing):
        raise entry.error("has no motor. Give every joint one, or have no motors and no homing.")
    channel = axis.sensor.channel
    if isinstance(channel.input, Xor) and not (
        axis.motor and channel.device == drivetrain.devices[0].name
    ):
        raise entry.require("sensor").error(
            "XOR edges take their direction from the joint's motor, on the same device. "
            'Wire both to one device, or wire A and B with "type: quadrature".'
        )


def _check_mice(channels: dict[str, Channel], entries: dict[str, Entry]) -> None:
    """A USB mouse has no pins to clash, but each of its axes still serves once."""
    users: dict[tuple[str, str], str] = {}
    for name, channel in channels.items():
        if isinstance(channel.input, MouseAxis) and not channel.input.chip:
            user = users.setdefault((channel.device, channel.input.axis), name)
            if user != name:
                raise entries[name].error(
                    f'the {channel.input.axis} of "{channel.device}" is taken by "{user}". '
                    "Choose another mouse."
                )


def _read_switches(entry: Entry, devices: Devices) -> dict[str, Switch]:
    switches = {}
    for key, value in entry.pairs():
        row = value.named(f'switch "{key.name()}"')
        fields = row.mapping(["pin"], ["device", "active_low", "stops"])
        pin = devices.lead_header(row, ParallelPort, Arduino).take(fields["pin"], Use.INPUT)
        flags = (flag in fields and fields[flag].flag() for flag in ("active_low", "stops"))
        switches[key.name()] = Switch(pin, *flags)
    if len(switches) > MOST_SWITCHES:
        raise entry.error(f"a rig has {MOST_SWITCHES} at most. Let joints share one.")
    return switches


def _read_switch_name(entry: Entry, switches: dict[str, Switch]) -> str:
    usable = [name for name, switch in switches.items() if not switch.stops]
    if (name := entry.text()) not in usable:
        fix = suggest(name, usable) if usable else 'Add it under "switches", without "stops".'
        raise entry.error(f'there is no switch "{name}" for this. {fix}')
    return name


def _read_gripper(entry: Entry, devices: Devices, switches: dict[str, Switch]) -> Gripper:
    fields = entry.mapping(["motor", "travel"], ["switch"])
    bridge, _ = read_bridge(fields["motor"].named("the gripper"), ("close", "open"), devices)
    switch = _read_switch_name(fields["switch"], switches) if "switch" in fields else ""
    return Gripper(Motor(bridge), fields["travel"].duration(_LONGEST_TRAVEL), switch)


def _read_homing(
    entry: Entry, axes: tuple[Axis, ...], switches: dict[str, Switch]
) -> tuple[HomingRule, ...]:
    left = {axis.name: axis for axis in axes if not axis.sensor.absolute}
    homing = []
    for row in entry.items():
        to = row.kind(["switch", "end_stop", "here"], key="to")
        fields = row.mapping(["joint", "to", "at", *(["switch"] if to == "switch" else [])])
        if (name := fields["joint"].text()) not in left:
            fix = suggest(name, left) if left else "Remove this line."
            raise fields["joint"].error(f'"{name}" is no joint that still needs homing. {fix}')
        joint = left.pop(name).joint
        at = fields["at"].quantity(joint.dimension)
        lower, upper = joint.limits
        if abs(at - joint.clamp(at)) > (upper - lower) / 4:
            raise fields["at"].error("this is far outside the joint's limits. Check its unit.")
        if to != "here" and lower <= at <= upper:
            raise fields["at"].error(
                "the joint would meet it in its work. Put it a little outside the limits."
            )
        switch = _read_switch_name(fields["switch"], switches) if to == "switch" else ""
        homing.append(HomingRule(name, to, at, 1 if at > upper else -1, switch))
    return tuple(homing)
