"""The `wiring` section of a rig file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.rig.document import Entry
from mouse_arm.rig.wiring import (
    GRIPPER,
    PORT_INPUTS,
    PORT_OUTPUTS,
    Axis,
    CaptureFile,
    Gripper,
    Motor,
    ParallelPort,
    Relays,
    Sensor,
    Wiring,
)
from mouse_arm.units import ANGULAR_SPEED, LENGTH, SPEED, TIME

DEFAULT_STEP = 0.0508e-3  # m of surface for one count: equation 8 of the cylindrical arm's paper
FASTEST_COUNT_RATE = 6000  # a second: 1,500 frames of 4 states

_RELAY_TIMES = ("dead_time", "close_delay", "open_delay")
_RELAY_KEYS = ("active_low", *_RELAY_TIMES)
_MOTOR_TIMES = ("spin_up", "coast")
_LONGEST_TIME = 2.0  # s, for any of the above


class _Pins:
    """Hands out a device's pins, each once."""

    def __init__(self, is_capture: bool) -> None:
        self.is_capture = is_capture
        self.users: dict[str, str] = {}

    def input(self, entry: Entry) -> int:
        if self.is_capture:
            self._claim(entry, entry.text())
            return len(self.users) - 1
        return self._port_pin(entry, PORT_INPUTS, "input")

    def output(self, entry: Entry) -> int:
        if self.is_capture:
            raise entry.error("a capture has no outputs. Remove this motor.")
        return self._port_pin(entry, PORT_OUTPUTS, "output")

    def _port_pin(self, entry: Entry, pins: Sequence[int], kind: str) -> int:
        pin = entry.integer()
        if pin not in pins:
            choices = ", ".join(map(str, pins))
            raise entry.error(f"pin {pin} is no {kind} of a parallel port. Choose from: {choices}.")
        self._claim(entry, str(pin))
        return pin

    def _claim(self, entry: Entry, pin: str) -> None:
        if pin in self.users:
            raise entry.error(f"pin {pin} is taken by {self.users[pin]}. Choose another.")
        self.users[pin] = entry.owner


def read_wiring(entry: Entry, arm: Arm) -> Wiring:
    fields = entry.mapping(["devices", "joints"], [GRIPPER])
    device = _read_device(fields["devices"])
    pins = _Pins(isinstance(device, CaptureFile))
    rows = fields["joints"].mapping(arm.names)
    axes = tuple(_read_axis(rows[joint.name], joint, pins) for joint in arm.joints)
    if GRIPPER in rows and GRIPPER in fields:
        raise rows[GRIPPER].error("this is the name of the gripper's motor. Rename the joint.")
    gripper = _read_gripper(fields[GRIPPER], pins) if GRIPPER in fields else None

    if gripper or any(axis.motor for axis in axes):
        for axis in axes:
            if not axis.motor:
                raise rows[axis.name].error("has no motor. Give every joint one, or have none.")
    if isinstance(device, CaptureFile):
        device = replace(device, channels=tuple(pins.users))
    return Wiring(device, axes, gripper)


def _read_device(entry: Entry) -> ParallelPort | CaptureFile:
    devices = entry.pairs()
    if len(devices) != 1:
        raise entry.error(f"a rig has one device, not {len(devices)}.")
    name, device = devices[0]
    fields = device.named(f'device "{name.name()}"').mapping(["type", "path"])
    path = Path(fields["path"].text())
    if fields["type"].choice(["parallel_port", "capture"]) == "capture":
        return CaptureFile(entry.path.parent / path, channels=())
    return ParallelPort(path)


def _read_axis(entry: Entry, joint: Joint, pins: _Pins) -> Axis:
    fields = entry.mapping(["sensor"], ["motor"])
    sensor_entry = fields["sensor"].named(f'the sensor of "{joint.name}"')
    sensor = _read_sensor(sensor_entry, joint, pins)
    if "motor" in fields:
        motor_entry = fields["motor"].named(f'the motor of "{joint.name}"')
        return Axis(joint, sensor, _read_motor(motor_entry, joint, sensor, pins))
    if sensor.is_xor:
        raise sensor_entry.error(
            "XOR edges take their direction from the motor, and this joint has none. "
            'Add it, or wire A and B with "type: quadrature".'
        )
    return Axis(joint, sensor, None)


def _read_sensor(entry: Entry, joint: Joint, pins: _Pins) -> Sensor:
    kind = entry.get("type")
    if not kind:
        raise entry.error('"type" is missing. Add "type: quadrature" or "type: xor".')
    lines = ["pin"] if kind.choice(["quadrature", "xor"]) == "xor" else ["a", "b"]
    fields = entry.mapping(["type", *lines, *(["radius"] if joint.revolute else [])], ["step"])
    step = fields["step"].positive(LENGTH) if "step" in fields else DEFAULT_STEP
    scale = step / fields["radius"].positive(LENGTH) if joint.revolute else step
    if scale > (joint.limits[1] - joint.limits[0]) / 10:
        raise entry.error(
            f"one count would be {joint.dimension.show(scale)}, over a tenth of the joint's range. "
            "Check the units here and in its limits."
        )
    return Sensor(tuple(pins.input(fields[line]) for line in lines), scale)


def _read_motor(entry: Entry, joint: Joint, sensor: Sensor, pins: _Pins) -> Motor:
    fields = entry.mapping(["type", "forward", "reverse", "speed"], [*_RELAY_KEYS, *_MOTOR_TIMES])
    speed = fields["speed"].positive(ANGULAR_SPEED if joint.revolute else SPEED)
    if not 1 <= speed / sensor.scale <= FASTEST_COUNT_RATE:
        raise fields["speed"].error(
            f"this is {speed / sensor.scale:,.1f} counts a second, and we can follow 1 to "
            f"{FASTEST_COUNT_RATE:,}. Check the units here and in the sensor."
        )
    relays = _read_relays(fields, "forward", "reverse", pins)
    return Motor(relays, speed, **_read_times(fields, _MOTOR_TIMES))


def _read_gripper(entry: Entry, pins: _Pins) -> Gripper:
    fields = entry.mapping(["motor", "travel"])
    motor = fields["motor"].named("the gripper").mapping(["type", "close", "open"], _RELAY_KEYS)
    return Gripper(_read_relays(motor, "close", "open", pins), _read_time(fields["travel"], 60.0))


def _read_relays(fields: dict[str, Entry], forward: str, reverse: str, pins: _Pins) -> Relays:
    fields["type"].choice(["relays"])
    relays = Relays(
        pins.output(fields[forward]),
        pins.output(fields[reverse]),
        "active_low" in fields and fields["active_low"].flag(),
        **_read_times(fields, _RELAY_TIMES),
    )
    if relays.dead_time < 2 * relays.open_delay:
        raise (fields.get("dead_time") or fields["open_delay"]).error(
            "both relays could be closed at once. "
            f"Set dead_time to at least {TIME.show(2 * relays.open_delay)}, twice the open_delay."
        )
    return relays


def _read_times(fields: dict[str, Entry], keys: Sequence[str]) -> dict[str, float]:
    return {key: _read_time(fields[key], _LONGEST_TIME) for key in keys if key in fields}


def _read_time(entry: Entry, longest: float) -> float:
    seconds = entry.positive(TIME)
    if seconds > longest:
        raise entry.error(f'{seconds:g} s is over {longest:g} s. Did you mean "{seconds:g} ms"?')
    return seconds
