"""The sensors of a rig's wiring: a joint's, a ball's or a plane's."""

import math
from collections.abc import Sequence
from itertools import pairwise

from mouse_arm.hardware.arduino.pins import ADNS6010_RESET, SPI_PINS
from mouse_arm.hardware.pin_header import PIN, Use
from mouse_arm.hardware.pinout import (
    LARGEST_READING,
    Input,
    MouseAxis,
    Potentiometer,
    Quadrature,
    SpiMouse,
    Xor,
)
from mouse_arm.kinematics.arm import Joint
from mouse_arm.parsing.keys import Fields, Key, Variants
from mouse_arm.parsing.values import JOINT_POSITION, PATH, Choice, Integer, Kind, Quantity, Schema
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import DEFAULT_STEP, Channel, JointSensor
from mouse_arm.rig.sections.devices import WIRED_TO, Devices
from mouse_arm.sensing.potentiometer import Curve
from mouse_arm.units import LENGTH, NUMBER

# The resolutions that each chip can be set to, in counts an inch.
SPI_MODELS: dict[str, Sequence[int]] = {
    "adns6010": (400, 800, 1600, 2000),
    "adns9800": range(200, 8201, 200),
    "pmw3360": range(100, 12001, 100),
    "pmw3389": range(50, 16001, 50),
}


class _Readings(Kind):
    """A potentiometer's two or more readings, as sorted pairs of position and reading."""

    _READING = Integer(0, LARGEST_READING)

    def read(self, entry: Entry) -> list[tuple[float, int]]:
        pairs = entry.pairs()
        points = sorted((JOINT_POSITION.read(at), self._READING.read(it)) for at, it in pairs)
        if len(points) < 2 or any(len(set(it)) < len(points) for it in zip(*points, strict=True)):
            raise entry.error(
                "give two positions or more, with different readings, as in "
                "{-90 deg: 170, 90 deg: 853}."
            )
        if len({first < second for (_, first), (_, second) in pairwise(points)}) > 1:
            raise entry.error(
                "these both rise and fall with the position. Measure them again, and leave out "
                "any that lie past the potentiometer's end."
            )
        return points

    def schema(self, definitions: Schema) -> Schema:
        reading = self._READING.schema({})
        return {"type": "object", "additionalProperties": reading, "minProperties": 2}


_SIZE, _COUNT = Quantity(LENGTH, positive=True), Quantity(NUMBER, positive=True)
_ON_A_SURFACE = (
    Key("step", _SIZE, "The length of surface for one count.", None),
    Key("radius", _SIZE, "On a revolute joint: of the rim that the sensor reads.", None),
    WIRED_TO,
)
_ON_A_SHAFT = Key(
    "counts_per_turn",
    _COUNT,
    "For a shaft encoder, in place of step and radius: all edges in one turn of the joint.",
    default=None,
)
_AXIS = Key(
    "axis", Choice(["x", "y", "-x", "-y"]), "The sensor's axis whose total rises with the joint."
)
_SPI_CHIP = (
    Key("select", PIN, "The sensor's NCS line."),
    Key("cpi", Integer(), "The counts an inch that it is set to."),
    Key("srom", PATH, "Your copy of the maker's firmware file for the sensor.", None),
)
_XY_LINES = [
    Key(f"{axis}{line}", PIN, f"Line {line.upper()} of its {axis} axis.")
    for axis in "xy"
    for line in "ab"
]

JOINT_SENSOR = Variants(
    "The kind of sensor.",
    {
        "quadrature": (
            Key("a", PIN, "Line A."),
            Key("b", PIN, "Line B."),
            _ON_A_SHAFT,
            *_ON_A_SURFACE,
        ),
        "xor": (Key("pin", PIN, "Carries A xor B."), _ON_A_SHAFT, *_ON_A_SURFACE),
        "potentiometer": (
            Key("pin", PIN, "An analog input."),
            Key(
                "readings",
                _Readings(),
                "Positions with their readings, as in {-90 deg: 170, 90 deg: 853}. "
                "More than two correct a bowed track.",
            ),
            WIRED_TO,
        ),
        "usb_mouse": (_AXIS, Key("cpi", _COUNT, "Counts an inch."), *_ON_A_SURFACE),
        **dict.fromkeys(SPI_MODELS, (_AXIS, *_SPI_CHIP, *_ON_A_SURFACE)),
    },
)
SURFACE_SENSOR = Variants(
    "The kind of sensor.",
    {
        "quadrature": (*_XY_LINES, WIRED_TO),
        "usb_mouse": (WIRED_TO,),
        **dict.fromkeys(SPI_MODELS, (*_SPI_CHIP, WIRED_TO)),
    },
)


def read_joint_sensor(entry: Entry, joint: Joint, devices: Devices) -> JointSensor:
    kind = JOINT_SENSOR.choose(entry)
    has_lines = kind in ("quadrature", "xor")
    if not joint.revolute:
        fields = JOINT_SENSOR.read(entry, without=["radius", "counts_per_turn"])
    elif has_lines and entry.get("counts_per_turn"):
        fields = JOINT_SENSOR.read(entry, without=["radius", "step"])
    else:
        fields = JOINT_SENSOR.read(entry, require=["radius"])

    if kind == "potentiometer":
        sensor = _read_potentiometer(fields, joint, devices)
    else:
        sensor = _read_lines(fields, devices) if has_lines else _read_mouse_axis(fields, devices)
    if sensor.scale > (joint.limits[1] - joint.limits[0]) / 10:
        raise entry.error(
            f"one count would be {joint.dimension.show(sensor.scale)}, over a tenth of the "
            "joint's range. Check the units here and in its limits."
        )
    return sensor


def read_surface_sensor(entry: Entry, cpi: float, devices: Devices) -> tuple[Channel, Channel]:
    """The sensor's x and y channels. `cpi` is what the `ball` or `plane` section gives it."""
    fields = SURFACE_SENSOR.read(entry)
    if fields["type"] == "quadrature":
        header = devices.header(fields, Use.INPUT)
        xa, xb, ya, yb = (header.take(fields[key.name], Use.INPUT) for key in _XY_LINES)
        name = header.device.name
        return Channel(name, Quadrature(xa, xb)), Channel(name, Quadrature(ya, yb))
    name, chip = _read_mouse(fields, devices)
    if chip and not 0.7 < chip.cpi / cpi < 1.4:
        raise entry.error(f"is set to {chip.cpi} cpi, but its layout says {cpi:.0f}. Correct one.")
    return Channel(name, MouseAxis("x", chip=chip)), Channel(name, MouseAxis("y", chip=chip))


def _read_lines(fields: Fields, devices: Devices) -> JointSensor:
    on_shaft = "counts_per_turn" in fields
    scale = math.tau / fields["counts_per_turn"] if on_shaft else _scale(fields, DEFAULT_STEP)
    header = devices.header(fields, Use.INPUT)
    pins = [header.take(fields[line], Use.INPUT) for line in ("pin", "a", "b") if line in fields]
    source: Input = Xor(*pins) if fields["type"] == "xor" else Quadrature(*pins)
    return JointSensor(Channel(header.device.name, source), scale)


def _read_mouse_axis(fields: Fields, devices: Devices) -> JointSensor:
    name, chip = _read_mouse(fields, devices)
    axis = fields["axis"]
    scale = _scale(fields, LENGTH.units["in"] / fields["cpi"])
    return JointSensor(Channel(name, MouseAxis(axis[-1], axis[0] == "-", chip)), scale)


def _read_mouse(fields: Fields, devices: Devices) -> tuple[str, SpiMouse | None]:
    """The name of the sensor's device and, unless that is a USB mouse, the SPI chip on it."""
    if (model := fields["type"]) == "usb_mouse":
        return devices.header(fields, Use.MOTION).device.name, None
    header = devices.header(fields, Use.SPI)
    header.reserve(fields.entry, SPI_PINS, "the SPI bus")
    if model == "adns6010":
        header.reserve(fields.entry, [ADNS6010_RESET], "the ADNS-6010's reset line")
    chip = fields.build(SpiMouse, model=model, select=header.take(fields["select"], Use.SPI))
    if chip.cpi not in SPI_MODELS[model]:
        nearest = min(SPI_MODELS[model], key=lambda choice: abs(choice - chip.cpi))
        raise fields.error(
            "cpi", f"the {model} cannot be set to {chip.cpi}. The nearest is {nearest}."
        )
    return header.device.name, chip


def _read_potentiometer(fields: Fields, joint: Joint, devices: Devices) -> JointSensor:
    positions, readings = zip(*fields["readings"], strict=True)
    is_reversed, origin = readings[-1] < readings[0], joint.clamp(0.0)
    totals = tuple(LARGEST_READING - it if is_reversed else it for it in readings)
    scale = (positions[-1] - positions[0]) / (totals[-1] - totals[0])
    linear = tuple((position - origin) / scale for position in positions)
    zero = Curve(linear, totals).bend(0.0)
    curve = Curve(linear, tuple(it - zero for it in totals)) if len(totals) > 2 else Curve()
    for limit in joint.limits:
        if not -0.5 <= zero + curve.bend((limit - origin) / scale) <= LARGEST_READING + 0.5:
            raise fields.error(
                "readings",
                f"the limit of {joint.dimension.show(limit)} is past the potentiometer's end. "
                "Narrow the limits, or check these readings.",
            )
    header = devices.header(fields, Use.ANALOG)
    source = Potentiometer(header.take(fields["pin"], Use.ANALOG), is_reversed)
    return JointSensor(Channel(header.device.name, source), scale, zero, curve)


def _scale(fields: Fields, nominal_step: float) -> float:
    """Metres per count along a surface, or radians per count at a rim's radius."""
    step: float = fields["step"] or nominal_step
    return step / fields["radius"] if "radius" in fields else step
