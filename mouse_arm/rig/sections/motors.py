"""The motors of a rig's wiring."""

import math
from collections.abc import Sequence
from dataclasses import replace

from mouse_arm.hardware.arduino.pins import SHIELD, SHIELD_MOTORS, SHIELD_PINS
from mouse_arm.hardware.pin_header import PIN, Use
from mouse_arm.hardware.pinout import Bridge, Motor, Xor
from mouse_arm.kinematics.arm import Joint
from mouse_arm.parsing.keys import Fields, Key, Variants
from mouse_arm.parsing.values import FLAG, JOINT_POSITION, Choice, Integer, Quantity, duration
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import JointSensor
from mouse_arm.rig.sections.devices import WIRED_TO, Devices
from mouse_arm.units import ANGULAR_SPEED, FORCE, SHARE, SPEED, TIME, TORQUE

FASTEST_COUNT_RATE = 6000  # a second: 1,500 frames of 4 states

_DELAY = duration(longest=2.0)
_SOLID_STATE_DEAD_TIME = 0.002  # s
_ABOUT_DEAD_TIME = "Both outputs stay off this long before a reversal."

_RELAYS = (
    Key("active_low", FLAG, "A low pin closes the relay.", False),
    Key("dead_time", _DELAY, _ABOUT_DEAD_TIME, Bridge.dead_time),
    Key("close_delay", _DELAY, "From the pin to the closed contact.", Bridge.close_delay),
    Key("open_delay", _DELAY, "From the pin to the open contact.", Bridge.open_delay),
)
_H_BRIDGE = (
    Key("pwm", PIN, "Sets the bridge's power."),
    Key("dead_time", _DELAY, _ABOUT_DEAD_TIME, _SOLID_STATE_DEAD_TIME),
)
_SHIELD = (
    Key("channel", Integer(1, 4), "Of the L293D Motor Shield v1."),
    Key("reversed", FLAG, "Exchanges the two directions.", False),
)
_DYNAMICS = (
    Key("speed", Quantity(ANGULAR_SPEED, positive=True, if_prismatic=SPEED), "At full power."),
    Key("spin_up", _DELAY, "The time constant of its start.", Motor.spin_up),
    Key("coast", _DELAY, "From full speed to rest.", Motor.coast),
    Key(
        "stall_torque",
        Quantity(TORQUE, within=(0, math.inf), refusal="must not be negative.", if_prismatic=FORCE),
        "At the joint, after the gears. For a prismatic joint it is a force. 0 means unknown.",
        default=Motor.stall_torque,
    ),
    Key(
        "freewheels",
        FLAG,
        "When off, and between PWM pulses, the bridge leaves the motor open: no braking.",
        default=Bridge.freewheels,
    ),
)
_PWM_SERVO = (
    Key(
        "dead_band",
        Quantity(SHARE, within=(0, 0.8), refusal='must be from 0 to 80 %. Write it like "15 %".'),
        "The share of full PWM below which it does not move.",
        default=Motor.dead_band,
    ),
    Key("backlash", JOINT_POSITION, "The play between motor and joint.", Motor.backlash),
    Key(
        "approach",
        Choice({"forward": 1, "reverse": -1}),
        "The direction in which it always arrives.",
        default=Motor.approach,
    ),
    Key(
        "hold_limit",
        Quantity(SHARE, within=(0.05, 1), refusal='must be from 5 to 100 %. Write it like "40 %".'),
        "The share of full PWM that it may hold with for ever: its rated over its stall current.",
        default=Motor.hold_limit,
    ),
    Key(
        "thermal_time",
        duration(longest=3600.0),
        "The time constant with which it warms up, which sets how long it may hold with more.",
        default=Motor.thermal_time,
    ),
)


def _motor_types(
    directions: Sequence[Key], of_all: Sequence[Key] = (), of_pwm: Sequence[Key] = ()
) -> Variants:
    return Variants(
        "What switches the motor.",
        {
            "relays": (*directions, *_RELAYS, *of_all, WIRED_TO),
            "h_bridge": (*directions, *_H_BRIDGE, *of_all, *of_pwm, WIRED_TO),
            "motor_shield": (*_SHIELD, *of_all, *of_pwm, WIRED_TO),
        },
    )


_JOINT_DIRECTIONS = (
    Key("forward", PIN, "Moves the joint toward its upper limit."),
    Key("reverse", PIN, "Moves the joint toward its lower limit."),
)
_JAW_DIRECTIONS = (Key("close", PIN, "Closes the jaws."), Key("open", PIN, "Opens the jaws."))
JOINT_MOTOR = _motor_types(_JOINT_DIRECTIONS, _DYNAMICS, _PWM_SERVO)
GRIPPER_MOTOR = _motor_types(_JAW_DIRECTIONS)


def read_joint_motor(entry: Entry, joint: Joint, sensor: JointSensor, devices: Devices) -> Motor:
    fields = JOINT_MOTOR.read(entry)
    bridge = _read_bridge(fields, _JOINT_DIRECTIONS, devices)
    motor = fields.build(Motor, bridge=replace(bridge, freewheels=fields["freewheels"]))
    if motor.on_relays and sensor.absolute:
        raise entry.error("relays cannot trim by a potentiometer's noisy reading. Use an H-bridge.")
    if not motor.on_relays and isinstance(sensor.channel.input, Xor):
        raise entry.error("a PWM servo needs the direction that XOR loses. Wire both A and B.")
    if not 1 <= (count_rate := motor.speed / sensor.scale) <= FASTEST_COUNT_RATE:
        raise fields.error(
            "speed",
            f"this is {count_rate:,.1f} counts a second, and we can follow 1 to "
            f"{FASTEST_COUNT_RATE:,}. Check the units here and in the sensor.",
        )
    if not 0 <= motor.backlash <= (joint.limits[1] - joint.limits[0]) / 10:
        raise fields.error(
            "backlash", "must be from 0 to a tenth of the joint's range. Check its unit."
        )
    return motor


def read_gripper_motor(entry: Entry, devices: Devices) -> Motor:
    return Motor(_read_bridge(GRIPPER_MOTOR.read(entry), _JAW_DIRECTIONS, devices), coast=0.0)


def _read_bridge(fields: Fields, directions: Sequence[Key], devices: Devices) -> Bridge:
    if fields["type"] == "motor_shield":
        return _read_shield(fields, devices)
    on_relays = fields["type"] == "relays"
    header = devices.motor_header(fields, Use.OUTPUT if on_relays else Use.PWM)
    forward, reverse = (header.take(fields[key.name], Use.OUTPUT) for key in directions)
    if not on_relays:
        pwm = header.take(fields["pwm"], Use.PWM)
        return _solid_state(forward, reverse, pwm, fields["dead_time"])
    bridge = fields.build(Bridge, forward=forward, reverse=reverse)
    if bridge.dead_time < 2 * bridge.open_delay:
        raise fields.error(
            "dead_time" if "dead_time" in fields else "open_delay",
            "both relays could be closed at once. "
            f"Set dead_time to at least {TIME.show(2 * bridge.open_delay)}, twice the open_delay.",
        )
    return bridge


def _read_shield(fields: Fields, devices: Devices) -> Bridge:
    header = devices.motor_header(fields, Use.SHIELD)
    forward, reverse, pwm = SHIELD_MOTORS[fields["channel"]]
    header.reserve(fields.entry, SHIELD_PINS, "the motor shield")
    header.reserve(fields.entry, [pwm], fields.entry.owner)
    if fields["reversed"]:
        forward, reverse = reverse, forward
    return _solid_state(SHIELD + forward, SHIELD + reverse, pwm, _SOLID_STATE_DEAD_TIME)


def _solid_state(forward: int, reverse: int, pwm: int, dead_time: float) -> Bridge:
    return Bridge(forward, reverse, pwm, dead_time=dead_time, close_delay=0.0, open_delay=0.0)
