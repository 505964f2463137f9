"""The `wiring` section of a rig file."""

from dataclasses import replace

from mouse_arm.errors import suggest
from mouse_arm.hardware.pin_header import PIN, Use
from mouse_arm.hardware.pinout import MouseAxis, Switch, Xor
from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.parsing.keys import ByName, Fields, Key, ListOf, Section, Variants
from mouse_arm.parsing.values import FLAG, JOINT_POSITION, REFERENCE, Integer, duration
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import (
    GRIPPER,
    Axis,
    Channel,
    Drivetrain,
    Gripper,
    HomingRule,
    JointSensor,
)
from mouse_arm.rig.sections import motors, sensors
from mouse_arm.rig.sections.devices import DEVICES, WIRED_TO, Devices
from mouse_arm.surface.placement import SensorPlacement

MOST_SWITCHES = 8

_AXIS = Section(
    Key("sensor", sensors.JOINT_SENSOR, "Its total must rise with the joint's position."),
    Key("motor", motors.JOINT_MOTOR, "Give every joint one, or none to only measure.", None),
    Key(
        "overtravel",
        Integer(2, 10_000),
        "The counts by which the joint may rest past a limit.",
        default=Axis.overtravel,
    ),
    Key(
        "tolerance",
        replace(JOINT_POSITION, positive=True),
        "How near its target the joint must rest. Left out, it is one count, or twice a "
        "potentiometer's noise.",
        default=None,
    ),
)
_GRIPPER = Section(
    Key("motor", motors.GRIPPER_MOTOR, "Drives the jaws."),
    Key("travel", duration(longest=60.0), "From open to closed."),
    Key("switch", REFERENCE, "A switch that is pressed when the jaws hold something.", None),
)
_SWITCH = Section(
    Key("pin", PIN, "An input."),
    Key("active_low", FLAG, "It is pressed when the pin is low.", False),
    Key("stops", FLAG, "It holds the stop latch while pressed.", False),
    WIRED_TO,
)
_ANY_HOMING = (
    Key("joint", REFERENCE, "The joint to home."),
    Key(
        "at",
        JOINT_POSITION,
        "The joint's position there. An end stop or a shared switch lies a little outside the "
        "limits. A switch inside them stays pressed from there to the nearer limit.",
    ),
)
_HOMING = Variants(
    "Where the joint finds its reference.",
    {
        "switch": (*_ANY_HOMING, Key("switch", REFERENCE, "The switch that the joint presses.")),
        "end_stop": _ANY_HOMING,
        "here": _ANY_HOMING,
    },
    tag="to",
)
_OF_AN_ARM = (
    Key(
        "joints",
        ByName(_AXIS),
        "A sensor and a motor for each joint of the arm, under its name. The sensor's total rises "
        'with the joint, and forward moves it toward its upper limit. "mouse-arm calibrate" '
        "measures directions, scales and speeds.",
        default=None,
    ),
    Key(GRIPPER, _GRIPPER, "Optional. Its motor runs for the time given as travel.", None),
    Key(
        "switches",
        ByName(
            _SWITCH, 0, MOST_SWITCHES, f"a rig has {MOST_SWITCHES} at most. Let joints share one."
        ),
        "Inputs under names of your choice, for homing or for the gripper. "
        'One with "stops: true" stops all motors.',
        default=None,
    ),
    Key(
        "homing",
        ListOf(_HOMING),
        "How each joint finds its position, in this order: it goes to a switch or an end_stop, "
        "or is placed here by hand, and is then at the position given.",
        default=None,
    ),
)
WIRING = Section(
    DEVICES,
    *_OF_AN_ARM,
    Key(
        "sensors",
        ByName(sensors.SURFACE_SENSOR),
        "How each sensor of the ball or the plane is connected, under its name.",
        default=None,
    ),
)


def read_arm_wiring(entry: Entry, arm: Arm) -> Drivetrain:
    fields = WIRING.read(entry, require=["joints"], without=["sensors"])
    devices = Devices(fields["devices"])
    rows = fields.entries["joints"].mapping(arm.names)
    axes = tuple(_read_axis(rows[joint.name], joint, devices) for joint in arm.joints)
    if GRIPPER in rows and GRIPPER in fields:
        raise rows[GRIPPER].error("this is the name of the gripper's motor. Rename the joint.")
    switches = {
        name: _read_switch(row.named(f'switch "{name}"'), devices)
        for name, row in (fields["switches"] or {}).items()
    }
    gripper = _read_gripper(fields[GRIPPER], devices, switches) if GRIPPER in fields else None
    homing = _read_homing(fields["homing"] or [], axes, switches, gripper)

    channels = {axis.name: axis.sensor.channel for axis in axes}
    _check_mice(channels, rows)
    drivetrain = Drivetrain(devices.finish(), channels, axes, gripper, switches, homing, arm)
    for axis in axes:
        _check_axis(axis, drivetrain, rows[axis.name])
    return drivetrain


def read_surface_wiring(entry: Entry, placement: SensorPlacement) -> Drivetrain:
    fields = WIRING.read(entry, require=["sensors"], without=[key.name for key in _OF_AN_ARM])
    devices = Devices(fields["devices"])
    rows = fields.entries["sensors"].mapping(placement.names)
    channels, entries = {}, {}
    for sensor in placement.sensors:
        row = rows[sensor.name].named(f'sensor "{sensor.name}"')
        pair = sensors.read_surface_sensor(row, sensor.cpi[0], devices)
        for axis, channel in zip("xy", pair, strict=True):
            channels[f"{sensor.name}_{axis}"], entries[f"{sensor.name}_{axis}"] = channel, row
    _check_mice(channels, entries)
    return Drivetrain(devices.finish(), channels)


def _read_axis(entry: Entry, joint: Joint, devices: Devices) -> Axis:
    fields = _AXIS.read(entry.of_joint(joint.revolute))
    sensor_entry = fields.entries["sensor"].named(f'the sensor of "{joint.name}"')
    sensor, motor = sensors.read_joint_sensor(sensor_entry, joint, devices), None
    if "motor" in fields:
        motor_entry = fields.entries["motor"].named(f'the motor of "{joint.name}"')
        motor = motors.read_joint_motor(motor_entry, joint, sensor, devices)
    if "tolerance" in fields:
        sensor = _with_tolerance(sensor, fields, joint)
    return fields.build(Axis, joint=joint, sensor=sensor, motor=motor)


def _with_tolerance(sensor: JointSensor, fields: Fields, joint: Joint) -> JointSensor:
    tolerance, show = fields["tolerance"], joint.dimension.show
    if tolerance > (joint.limits[1] - joint.limits[0]) / 10:
        raise fields.error(
            "tolerance", f"{show(tolerance)} is over a tenth of the joint's range. Check its unit."
        )
    if tolerance < (least := sensor.scale / sensor.curve.least_slope / 2):
        raise fields.error(
            "tolerance",
            f"the sensor cannot tell less than half a count. Give more than {show(least, 3)}.",
        )
    return replace(sensor, stated_tolerance=tolerance)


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
    """Refuses an axis of a USB mouse that is used twice, which no pin header would notice."""
    users: dict[tuple[str, str], str] = {}
    for name, channel in channels.items():
        if isinstance(channel.input, MouseAxis) and not channel.input.chip:
            user = users.setdefault((channel.device, channel.input.axis), name)
            if user != name:
                raise entries[name].error(
                    f'the {channel.input.axis} of "{channel.device}" is taken by "{user}". '
                    "Choose another mouse."
                )


def _read_switch(entry: Entry, devices: Devices) -> Switch:
    fields = _SWITCH.read(entry)
    header = devices.motor_header(
        fields, Use.OUTPUT
    )  # a switch needs a device that can stop motors
    return fields.build(Switch, pin=header.take(fields["pin"], Use.INPUT))


def _read_switch_name(fields: Fields, switches: dict[str, Switch]) -> str:
    """The switch that a gripper or a homing rule names, or "" if it names none."""
    if "switch" not in fields:
        return ""
    name: str = fields["switch"]
    if name not in (usable := [it for it, switch in switches.items() if not switch.stops]):
        fix = suggest(name, usable) if usable else 'Add it under "switches", without "stops".'
        raise fields.error("switch", f'there is no switch "{name}" for this. {fix}')
    return name


def _read_gripper(fields: Fields, devices: Devices, switches: dict[str, Switch]) -> Gripper:
    motor = motors.read_gripper_motor(fields.entries["motor"].named("the gripper"), devices)
    return fields.build(Gripper, motor=motor, switch=_read_switch_name(fields, switches))


def _read_homing(
    rows: list[Entry], axes: tuple[Axis, ...], switches: dict[str, Switch], gripper: Gripper | None
) -> tuple[HomingRule, ...]:
    unhomed = {axis.name: axis.joint for axis in axes if not axis.sensor.absolute}
    users = [it.text() for row in rows if (it := row.get("switch"))]
    users += [gripper.switch] if gripper else []
    homing = []
    for row in rows:
        fields = _HOMING.read(row)
        if (name := fields["joint"]) not in unhomed:
            fix = suggest(name, unhomed) if unhomed else "Remove this line."
            raise fields.error("joint", f'"{name}" is no joint that still needs homing. {fix}')
        joint = unhomed.pop(name)
        fields = _HOMING.read(row.of_joint(joint.revolute))
        at, (lower, upper) = fields["at"], joint.limits
        if abs(at - joint.clamp(at)) > (upper - lower) / 4:
            raise fields.error("at", "this is far outside the joint's limits. Check its unit.")
        switch = _read_switch_name(fields, switches)
        has_own_switch = switch and users.count(switch) == 1
        if fields["to"] != "here" and lower <= at <= upper and not has_own_switch:
            fix = ", or give it a switch of its own" if switch else ""
            raise fields.error(
                "at",
                f"the joint would meet it in its work. Put it a little outside the limits{fix}.",
            )
        direction = 1 if at > (lower + upper) / 2 else -1
        homing.append(fields.build(HomingRule, direction=direction, switch=switch))
    return tuple(homing)
