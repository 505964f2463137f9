"""The motors of a rig's wiring."""

from collections.abc import Sequence
from dataclasses import replace

from mouse_arm.hardware.pin_header import SHIELD, SHIELD_MOTORS, SHIELD_PINS, PinHeader, Use
from mouse_arm.hardware.pinout import Arduino, Bridge, Motor, ParallelPort, Xor
from mouse_arm.kinematics.arm import Joint
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import JointSensor
from mouse_arm.rig.sections.devices import Devices
from mouse_arm.units import SHARE, TIME

FASTEST_COUNT_RATE = 6000  # a second: 1,500 frames of 4 states

_KINDS = ("relays", "h_bridge", "motor_shield")
_RELAY_TIMES = ("dead_time", "close_delay", "open_delay")
_MOTOR_TIMES = ("spin_up", "coast")
_PWM_KEYS = ("dead_band", "backlash", "approach")
_LONGEST_TIME = 2.0  # s, for any of the above
_SOLID_STATE = {"dead_time": 0.002, "close_delay": 0.0, "open_delay": 0.0}


def read_motor(entry: Entry, joint: Joint, sensor: JointSensor, devices: Devices) -> Motor:
    on_relays = entry.kind(_KINDS) == "relays"
    optional = [*_MOTOR_TIMES, *([] if on_relays else _PWM_KEYS)]
    bridge, fields = read_bridge(entry, ("forward", "reverse"), devices, ["speed"], optional)
    if on_relays and sensor.absolute:
        raise entry.error("relays cannot trim by a potentiometer's noisy reading. Use an H-bridge.")
    if not on_relays and isinstance(sensor.channel.input, Xor):
        raise entry.error("a PWM servo needs the direction that XOR loses. Wire both A and B.")
    speed = fields["speed"].positive(joint.speed_dimension)
    if not 1 <= speed / sensor.scale <= FASTEST_COUNT_RATE:
        raise fields["speed"].error(
            f"this is {speed / sensor.scale:,.1f} counts a second, and we can follow 1 to "
            f"{FASTEST_COUNT_RATE:,}. Check the units here and in the sensor."
        )
    times = _read_times(fields, _MOTOR_TIMES)
    motor = Motor(
        bridge, speed, times.get("spin_up", Motor.spin_up), times.get("coast", Motor.coast)
    )
    return motor if on_relays else _with_pwm_settings(motor, fields, joint)


def read_bridge(
    entry: Entry,
    directions: tuple[str, str],
    devices: Devices,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
) -> tuple[Bridge, dict[str, Entry]]:
    """A motor's bridge, whose pins have the keys `directions`; and all of its fields."""
    kind = entry.kind(_KINDS)
    optional = ["device", *optional]
    if kind == "motor_shield":
        fields = entry.mapping(["type", "channel", *required], ["reversed", *optional])
        return _read_shield(entry, fields, devices.lead_header(entry, Arduino)), fields
    if kind == "h_bridge":
        fields = entry.mapping(["type", *directions, "pwm", *required], ["dead_time", *optional])
        header = devices.lead_header(entry, Arduino)
        forward, reverse = (header.take(fields[key], Use.OUTPUT) for key in directions)
        times = _SOLID_STATE | _read_times(fields, ["dead_time"])
        return Bridge(forward, reverse, header.take(fields["pwm"], Use.PWM), False, **times), fields

    fields = entry.mapping(
        ["type", *directions, *required], ["active_low", *_RELAY_TIMES, *optional]
    )
    header = devices.lead_header(entry, ParallelPort, Arduino)
    forward, reverse = (header.take(fields[key], Use.OUTPUT) for key in directions)
    active_low = "active_low" in fields and fields["active_low"].flag()
    bridge = Bridge(forward, reverse, None, active_low, **_read_times(fields, _RELAY_TIMES))
    if bridge.dead_time < 2 * bridge.open_delay:
        raise (fields.get("dead_time") or fields["open_delay"]).error(
            "both relays could be closed at once. "
            f"Set dead_time to at least {TIME.show(2 * bridge.open_delay)}, twice the open_delay."
        )
    return bridge, fields


def _read_shield(entry: Entry, fields: dict[str, Entry], header: PinHeader) -> Bridge:
    forward, reverse, pwm = SHIELD_MOTORS[fields["channel"].integer_between(1, 4)]
    header.reserve(entry, SHIELD_PINS, "the motor shield")
    header.reserve(entry, [pwm], entry.owner)
    if "reversed" in fields and fields["reversed"].flag():
        forward, reverse = reverse, forward
    return Bridge(SHIELD + forward, SHIELD + reverse, pwm, False, **_SOLID_STATE)


def _with_pwm_settings(motor: Motor, fields: dict[str, Entry], joint: Joint) -> Motor:
    if entry := fields.get("dead_band"):
        motor = replace(motor, dead_band=entry.quantity(SHARE))
        if not 0 <= motor.dead_band <= 0.8:
            raise entry.error('must be from 0 to 80 %. Write it like "15 %".')
    if entry := fields.get("backlash"):
        motor = replace(motor, backlash=entry.quantity(joint.dimension))
        if not 0 <= motor.backlash <= (joint.limits[1] - joint.limits[0]) / 10:
            raise entry.error("must be from 0 to a tenth of the joint's range. Check its unit.")
    if entry := fields.get("approach"):
        forward = entry.choice(["forward", "reverse"]) == "forward"
        motor = replace(motor, approach=1 if forward else -1)
    return motor


def _read_times(fields: dict[str, Entry], keys: Sequence[str]) -> dict[str, float]:
    return {key: fields[key].duration(_LONGEST_TIME) for key in keys if key in fields}
