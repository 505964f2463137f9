"""Estimates a motor's speed and coast from the counts of a few strokes."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression

from mouse_arm.calibration.arm.jogger import MeasuredDrive
from mouse_arm.hardware.pinout import Quadrature, Xor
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


def full_rate_and_coast(strokes: Sequence[Stroke], power: float) -> tuple[float, float]:
    """The speed at full power in counts a second, and the seconds to coast to rest from it.

    The strokes ran at the fraction `power` of that speed. Friction is taken as constant, so a joint
    at speed v coasts v² · coast / (2 · full speed).
    """
    full_rate = fmean(stroke.rate for stroke in strokes) / power
    coast = fmean(2 * stroke.coast * full_rate / stroke.rate**2 for stroke in strokes)
    return full_rate, max(coast, SHORTEST_COAST)
