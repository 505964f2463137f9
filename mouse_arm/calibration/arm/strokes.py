"""Estimates a motor's speed and coast from the counts of a few strokes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression

from mouse_arm.calibration.arm.jogger import MeasuredDrive
from mouse_arm.hardware.pinout import Motor, Quadrature, Xor
from mouse_arm.rig.drivetrain import Axis

SHORTEST_COAST = 0.01  # s

_FEWEST_POINTS = 4


@dataclass(frozen=True)
class Stroke:
    """One stroke's steady speed in counts a second, and its coast in counts; both unsigned."""

    rate: float  # once it has spun up
    coast: float  # the distance from losing power to rest


def measure_stroke(jog: MeasuredDrive, axis: Axis) -> Stroke | None:
    """Fit a line to the second half of a drive. None if that holds too little motion."""
    assert axis.motor
    halfway = (jog.closed_at + jog.opened_at) / 2
    steady = [
        (time - jog.opened_at, total) for time, total in jog.edges if halfway < time < jog.opened_at
    ]
    if len({total for _, total in steady}) < _FEWEST_POINTS:
        return None
    slope, at_opening = linear_regression(*zip(*steady, strict=True))
    if slope * jog.travel <= 0:
        return None
    released = at_opening + slope * axis.motor.bridge.open_delay
    coast = (jog.end - released) * (1 if slope > 0 else -1)
    if isinstance(axis.sensor.channel.input, Quadrature | Xor):
        coast += 0.5  # the line runs through edges, and the joint rests between two
    return Stroke(abs(slope), coast)


def full_rate_and_coast(
    strokes: Sequence[Stroke], power: float, motor: Motor
) -> tuple[float, float]:
    """The speed at full power in counts a second, and the seconds to coast to rest from it.

    The strokes ran at the fraction `power` of that speed. The coast is the time of a uniform
    deceleration over the same distance.
    """
    full_rate = fmean(stroke.rate for stroke in strokes) / power
    distance = fmean(it.coast / _coast_share(it.rate / full_rate, motor) for it in strokes)
    return full_rate, max(2 * distance / full_rate, SHORTEST_COAST)


def _coast_share(speed: float, motor: Motor) -> float:
    """The coast from a share of the full speed, over that from full speed."""
    if motor.bridge.freewheels:
        return speed**2  # against friction alone
    friction = motor.friction / (1 - motor.friction)

    def braked(speed: float) -> float:
        return speed - friction * math.log1p(speed / friction)

    return braked(speed) / braked(1.0)
