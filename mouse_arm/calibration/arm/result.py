"""One joint's calibration result, and how it is written into a rig file."""

import math
from dataclasses import dataclass, replace

from mouse_arm.calibration.arm.motor_fit import MotorFit
from mouse_arm.hardware.pinout import LARGEST_READING
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.rig.editing.edit import Keys, RigText
from mouse_arm.rig.sections.arm import read_arm
from mouse_arm.rig.sections.wiring import read_arm_wiring
from mouse_arm.sensing.potentiometer import Curve
from mouse_arm.units import LENGTH, SHARE, TIME, Dimension

Point = tuple[float, int]  # a joint's position, and its potentiometer's reading there

_UNEVEN = 1.3  # a ratio between the two ways' speeds that is worth a note
_HIDING_LOAD = 0.04  # of the speed: a load that may keep the play taken up


@dataclass(frozen=True)
class JointCalibration:
    """A joint's measured values, in SI. "Reversed" is relative to the rig file."""

    axis: Axis  # as the rig had it
    motor_reversed: bool
    sensor_reversed: bool
    scale: float
    readings: tuple[Point, ...] | None = None
    speed: float | None = None
    coast: float | None = None
    spin_up: float | None = None
    dead_band: float | None = None
    backlash: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def motor_keys(self) -> dict[str, Dimension]:
        """The motor's keys that were measured, which are also fields here and of `Motor`."""
        joint = self.axis.joint
        keys = {"speed": joint.speed_dimension, "spin_up": TIME, "coast": TIME}
        keys |= {"dead_band": SHARE, "backlash": joint.dimension}
        return {key: it for key, it in keys.items() if getattr(self, key) is not None}

    @property
    def ends(self) -> tuple[float, float] | None:
        """The joint positions at the two ends of the potentiometer's range, if it has one."""
        if not self.readings:
            return None
        readings, positions = zip(*sorted((it, at) for at, it in self.readings), strict=True)
        one, other = map(Curve(positions, readings).straighten, (0, LARGEST_READING))
        return min(one, other), max(one, other)

    @property
    def limits(self) -> tuple[float, float]:
        """The joint's limits, narrowed to its potentiometer's range."""
        lower, upper = self.axis.joint.limits
        first, last = self.ends or (-math.inf, math.inf)
        return max(lower, first), min(upper, last)


def with_fit(found: JointCalibration, fit: MotorFit) -> JointCalibration:
    """Add a motor's measured values: those that its kind has, and that the strokes could show."""
    motor, notes = found.axis.require_motor(), list(found.notes)
    found = replace(found, speed=fit.speed, coast=fit.coast, spin_up=fit.spin_up)
    if not 1 / _UNEVEN < (ratio := (fit.speed - fit.load) / (fit.speed + fit.load)) < _UNEVEN:
        notes.append(
            f"It runs {ratio:.1f} times as fast to + as to -, and the rig holds the mean. "
            "A counterweight would help."
        )
    if not motor.on_relays:
        found = replace(found, dead_band=fit.dead_band)
        if fit.dead_band is None:
            notes.append(
                "It would not start at a lower duty, so its dead band is not measured, and its "
                'speed rests on the rig\'s "dead_band". Raise that, and calibrate it again.'
            )
        is_unloaded = abs(fit.load) + fit.load_swing < _HIDING_LOAD * fit.speed
        if is_unloaded or fit.backlash > motor.backlash + found.scale:
            found = replace(found, backlash=fit.backlash if fit.backlash > found.scale else 0.0)
        else:
            notes.append("Its weight may keep its play taken up, so its backlash is not measured.")
    return replace(found, notes=tuple(notes))


def with_calibration(rig: RigText, found: JointCalibration) -> RigText:
    """The rig's text with a calibration written in. Raises `InputError` if that is invalid."""
    joint, keys = found.axis.joint, ["wiring", "joints", found.axis.name]
    rig = _with_sensor(rig, [*keys, "sensor"], found)
    rig = _with_motor(rig, [*keys, "motor"], found)
    if found.limits != joint.limits:
        row: Keys = ["arm", "joints", read_arm(rig.at(["arm"])).names.index(joint.name)]
        limits = ", ".join(_written(limit, joint.dimension, 6) for limit in found.limits)
        rig = rig.with_value(row, "limits", f"[{limits}]")
    read_arm_wiring(rig.at(["wiring"]), read_arm(rig.at(["arm"])))
    return rig


def _with_sensor(rig: RigText, keys: Keys, found: JointCalibration) -> RigText:
    sensor, dimension = rig.at(keys), found.axis.joint.dimension
    if found.readings:
        points = (f"{_written(at, dimension, 6)}: {reading}" for at, reading in found.readings)
        return rig.with_value(keys, "readings", f"{{{', '.join(points)}}}")
    if found.sensor_reversed and (axis := sensor.get("axis")):
        opposite = axis.text()[1:] if axis.text()[0] == "-" else f"-{axis.text()}"
        rig = rig.with_value(keys, "axis", opposite)
    elif found.sensor_reversed:
        rig = rig.with_swapped(keys, "a", "b")
    if sensor.get("counts_per_turn"):
        return rig.with_value(keys, "counts_per_turn", f"{math.tau / found.scale:.5g}")
    radius = sensor.get("radius")
    step = found.scale * (radius.quantity(LENGTH) if radius else 1.0)
    return rig.with_value(keys, "step", _written(step, LENGTH, 5))


def _with_motor(rig: RigText, keys: Keys, found: JointCalibration) -> RigText:
    if found.motor_reversed and rig.at(keys).get("channel"):
        was = rig.at(keys).get("reversed")
        rig = rig.with_value(keys, "reversed", "false" if was and was.flag() else "true")
    elif found.motor_reversed:
        rig = rig.with_swapped(keys, "forward", "reverse")
    for key, dimension in found.motor_keys.items():
        digits = 4 if key == "speed" else 3
        rig = rig.with_value(keys, key, _written(getattr(found, key), dimension, digits))
    return rig


def _written(value: float, dimension: Dimension, digits: int) -> str:
    return f"{float(f'{dimension.from_si(value):.{digits}g}'):g} {dimension.everyday}"
