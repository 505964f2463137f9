"""The sensors of a rig's wiring: a joint's, or a ball's or a plane's."""

import math
from collections.abc import Sequence

from mouse_arm.hardware.pin_header import ADNS6010_RESET, SPI_PINS, Use
from mouse_arm.hardware.pinout import (
    LARGEST_READING,
    Arduino,
    CaptureFile,
    Input,
    MouseAxis,
    ParallelPort,
    Potentiometer,
    Quadrature,
    SpiMouse,
    UsbMouse,
    Xor,
)
from mouse_arm.kinematics.arm import Joint
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import DEFAULT_STEP, Channel, JointSensor
from mouse_arm.rig.sections.devices import Devices
from mouse_arm.units import LENGTH, NUMBER

# The resolutions that each can be set to, in counts an inch.
SPI_MODELS: dict[str, Sequence[int]] = {
    "adns6010": (400, 800, 1600, 2000),
    "adns9800": range(200, 8201, 200),
    "pmw3360": range(100, 12001, 100),
    "pmw3389": range(50, 16001, 50),
}
MOST_SPI_MICE = 4

_WITH_PINS = (ParallelPort, Arduino, CaptureFile)
_MICE = ("usb_mouse", *SPI_MODELS)
_AXES = ("x", "y", "-x", "-y")


def read_joint_sensor(entry: Entry, joint: Joint, devices: Devices) -> JointSensor:
    kind = entry.kind(["quadrature", "xor", "potentiometer", *_MICE])
    if kind == "potentiometer":
        sensor = _read_potentiometer(entry, joint, devices)
    elif kind in _MICE:
        sensor = _read_mouse_axis(entry, kind, joint, devices)
    else:
        sensor = _read_lines(entry, kind, joint, devices)
    if sensor.scale > (joint.limits[1] - joint.limits[0]) / 10:
        raise entry.error(
            f"one count would be {joint.dimension.show(sensor.scale)}, over a tenth of the "
            "joint's range. Check the units here and in its limits."
        )
    return sensor


def read_surface_sensor(entry: Entry, cpi: float, devices: Devices) -> tuple[Channel, Channel]:
    """Its x and y. `cpi` is what the layout says of it."""
    kind = entry.kind(["quadrature", *_MICE])
    if kind == "quadrature":
        fields = entry.mapping(["type", "xa", "xb", "ya", "yb"], ["device"])
        header = devices.header(entry, *_WITH_PINS)
        xa, xb, ya, yb = (header.take(fields[key], Use.INPUT) for key in ("xa", "xb", "ya", "yb"))
        name = header.device.name
        return Channel(name, Quadrature(xa, xb)), Channel(name, Quadrature(ya, yb))
    if kind == "usb_mouse":
        entry.mapping(["type"], ["device"])
        name, chip = devices.header(entry, UsbMouse).device.name, None
    else:
        entry.mapping(["type", "select", "cpi"], ["device", "srom"])
        name, chip = _read_chip(entry, kind, devices)
        if not 0.7 < chip.cpi / cpi < 1.4:
            raise entry.error(f"is set to {chip.cpi} cpi, but its layout says {cpi:.0f}. Mend one.")
    return Channel(name, MouseAxis("x", chip=chip)), Channel(name, MouseAxis("y", chip=chip))


def _read_lines(entry: Entry, kind: str, joint: Joint, devices: Devices) -> JointSensor:
    lines = ["pin"] if kind == "xor" else ["a", "b"]
    on_shaft = joint.revolute and entry.get("counts_per_turn")
    if on_shaft:
        fields = entry.mapping(["type", *lines, "counts_per_turn"], ["device"])
        scale = math.tau / fields["counts_per_turn"].positive(NUMBER)
    else:
        fields = entry.mapping(["type", *lines, *_radius_key(joint)], ["device", "step"])
        scale = _surface_scale(fields, DEFAULT_STEP)
    header = devices.header(entry, *_WITH_PINS)
    pins = [header.take(fields[line], Use.INPUT) for line in lines]
    source: Input = Xor(*pins) if kind == "xor" else Quadrature(*pins)
    return JointSensor(Channel(header.device.name, source), scale)


def _read_mouse_axis(entry: Entry, kind: str, joint: Joint, devices: Devices) -> JointSensor:
    required = ["type", "axis", "cpi", *_radius_key(joint)]
    if kind == "usb_mouse":
        fields = entry.mapping(required, ["device", "step"])
        name, chip = devices.header(entry, UsbMouse).device.name, None
    else:
        fields = entry.mapping([*required, "select"], ["device", "step", "srom"])
        name, chip = _read_chip(entry, kind, devices)
    axis = fields["axis"].choice(_AXES)
    scale = _surface_scale(fields, LENGTH.units["in"] / fields["cpi"].positive(NUMBER))
    return JointSensor(Channel(name, MouseAxis(axis[-1], axis[0] == "-", chip)), scale)


def _read_chip(entry: Entry, model: str, devices: Devices) -> tuple[str, SpiMouse]:
    header = devices.header(entry, Arduino)
    header.reserve(entry, SPI_PINS, "the SPI bus")
    if model == "adns6010":
        header.reserve(entry, [ADNS6010_RESET], "the ADNS-6010's reset line")
    select = header.take(entry.require("select"), Use.OUTPUT)
    header.spi_mice += 1
    if header.spi_mice > MOST_SPI_MICE:
        raise entry.error(f"a board reads {MOST_SPI_MICE} SPI sensors at most. Add a board.")
    setting = entry.require("cpi")
    if (cpi := setting.integer()) not in SPI_MODELS[model]:
        nearest = min(SPI_MODELS[model], key=lambda choice: abs(choice - cpi))
        raise setting.error(f"the {model} cannot be set to {cpi}. The nearest is {nearest}.")
    srom = entry.get("srom")
    path = entry.path.parent / srom.text() if srom else None
    return header.device.name, SpiMouse(model, select, cpi, path)


def _read_potentiometer(entry: Entry, joint: Joint, devices: Devices) -> JointSensor:
    fields = entry.mapping(["type", "pin", "readings"], ["device"])
    points = sorted(
        (position.quantity(joint.dimension), reading.integer_between(0, LARGEST_READING))
        for position, reading in fields["readings"].pairs()
    )
    if len(points) != 2 or any(first == second for first, second in zip(*points, strict=True)):
        raise fields["readings"].error(
            "give two positions with different readings, as in {-90 deg: 170, 90 deg: 853}."
        )
    (low, first), (high, second) = points
    is_reversed = second < first
    scale = (high - low) / abs(second - first)
    zero = (LARGEST_READING - first if is_reversed else first) + (joint.clamp(0.0) - low) / scale
    for limit in joint.limits:
        if not -0.5 <= zero + (limit - joint.clamp(0.0)) / scale <= LARGEST_READING + 0.5:
            raise fields["readings"].error(
                f"the limit of {joint.dimension.show(limit)} is past the potentiometer's end. "
                "Narrow the limits, or check these readings."
            )
    header = devices.header(entry, Arduino)
    source = Potentiometer(header.take(fields["pin"], Use.ANALOG), is_reversed)
    return JointSensor(Channel(header.device.name, source), scale, zero)


def _radius_key(joint: Joint) -> list[str]:
    """A revolute joint's sensor reads a rim."""
    return ["radius"] if joint.revolute else []


def _surface_scale(fields: dict[str, Entry], nominal_step: float) -> float:
    step = fields["step"].positive(LENGTH) if "step" in fields else nominal_step
    return step / fields["radius"].positive(LENGTH) if "radius" in fields else step
