"""Runs a joint to and fro between two marks, and measures its motor from that.

Each way is two strokes. Only the first crosses the play, which tells the play from the spin-up. A
PWM motor makes each round trip at another duty, which gives its dead band.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from mouse_arm.calibration.arm.jogger import NOISE, SINKING_ADVICE, MeasuredDrive
from mouse_arm.calibration.arm.motor_fit import MotorFit, Stroke, fit_motor
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.pinout import Quadrature, Xor
from mouse_arm.rig.drivetrain import Axis

ROUND_TRIPS = 3

_CLEARANCE = 0.2  # of the way between the marks: what the strokes leave free at each
_LONGEST_STROKE = 1.5  # s, at the first duty
_FEWEST_SAMPLES = 8  # in a stroke
_PWM_STEPS = 255  # of a board, so that the fit knows the duty that the motor really got
_SPIN_UPS = 3  # time constants in the shortest stroke that tells the speed from the spin-up
_TOO_SHORT = "It gets no time to spin up: set the marks wider."


class NotMeasured(MouseArmError):
    """The strokes cannot measure the motor. The joint's scale and direction still stand."""


class _FellShort(NotMeasured):
    pass


@dataclass(frozen=True)
class Course:
    """The way between the marks, in rad or m from the one at the joint's − end."""

    length: float
    count: float  # the mean size of one
    position_at: Callable[[float], float]  # of a total
    # Drives a signed distance at a duty, for the time that this takes at a speed, at most.
    drive: Callable[[float, float, float], MeasuredDrive]


class StrokeRun:
    def __init__(self, axis: Axis, course: Course, power: float) -> None:
        """It starts at the + mark, and first drives at the share `power` of the full speed."""
        self._axis, self._motor, self._course = axis, axis.require_motor(), course
        self._duty, self._speed = self._motor.duty(power), self._motor.speed * power
        self._length = min((0.5 - _CLEARANCE) * course.length, _LONGEST_STROKE * self._speed)
        self._here = course.length
        self._direction = -1  # of the last drive
        self._count = course.count

    def measure(self) -> MotorFit:
        """Raises `NotMeasured`, with the reason and what to do."""
        self._drive_to(0, self._duty, self._speed)
        strokes = self._round_trip(self._duty, self._speed)
        with suppress(_FellShort):  # a duty was too low to start it, and the others will do
            for duty, speed in self._later_duties(strokes):
                strokes = strokes + self._round_trip(duty, speed)
        fit = fit_motor(strokes, self._motor, self._axis.joint.revolute)
        if max(stroke.powered for stroke in strokes) < _SPIN_UPS * fit.spin_up:
            raise NotMeasured(_TOO_SHORT)
        if fit.speed <= abs(fit.load):
            raise NotMeasured("Its speed does not follow its power: look for what holds it.")
        return fit

    def _later_duties(self, first: list[Stroke]) -> list[tuple[float, float]]:
        """The duties of the other round trips, each with the least speed to expect.

        They halve and quarter the first trip's slowest speed. Where friction took much of the
        speed that was meant, one of them makes that up instead.
        """
        motor, duty = self._motor, self._duty
        if motor.on_relays:
            return [(duty, self._speed)] * (ROUND_TRIPS - 1)
        slowest = min(map(_late_speed, first))
        conducting = duty if motor.bridge.freewheels else 1.0
        free_speed = max(motor.speed / (1 - motor.dead_band), slowest)
        half, quarter = (
            (duty - (1 - share) * slowest * conducting / free_speed, share * slowest)
            for share in (0.5, 0.25)
        )
        higher = duty + (self._speed - slowest) * conducting / free_speed
        if higher <= 1 and slowest < 0.8 * self._speed:
            return [(higher, slowest), half]
        return [half, quarter]

    def _round_trip(self, duty: float, speed: float) -> list[Stroke]:
        duty, strokes = round(duty * _PWM_STEPS) / _PWM_STEPS, []
        for station, direction in ((1, -1), (2, -1), (1, 1), (0, 1)):
            reverses, self._direction = direction != self._direction, direction
            drive = self._drive_to(station, duty, speed)
            strokes.append(self._stroke(drive, duty, reverses))
        return strokes

    def _drive_to(self, station: int, duty: float, speed: float) -> MeasuredDrive:
        """Drive to a place that is `station` strokes from the first, toward the − mark."""
        course = self._course
        distance = (1 - _CLEARANCE) * course.length - station * self._length - self._here
        if distance * self._direction < 2 * NOISE * self._count:  # the last coast took it there
            raise NotMeasured(_TOO_SHORT)
        drive = course.drive(distance, duty, speed / 4)
        began, self._here = self._here, course.position_at(drive.end)
        if drive.sank_back:
            raise NotMeasured(f"It sinks with its motor off. {SINKING_ADVICE}")
        if not 0 < self._here < course.length:
            raise NotMeasured("It ran on past a mark: set them farther apart.")
        if (self._here - began) / distance < 0.75:
            raise _FellShort('It fell short: look for what holds it, or raise "dead_band".')
        return drive

    def _stroke(self, drive: MeasuredDrive, duty: float, reverses: bool) -> Stroke:
        bridge, start = self._motor.bridge, self._course.position_at(drive.start)
        began, ended = drive.closed_at + bridge.close_delay, drive.opened_at + bridge.open_delay
        samples = [(time, total) for time, total in drive.edges if began < time < ended]
        times = np.array([time - began for time, _ in samples])
        positions = np.array([self._course.position_at(total) for _, total in samples])
        travels = self._direction * (positions - start)
        if isinstance(self._axis.sensor.channel.input, Quadrature | Xor):
            travels -= self._count / 2  # samples lie on edges, and the joint rests between two
        under_way = times > times[travels <= drive.noise * self._count].max(initial=0.0)
        if under_way.sum() < _FEWEST_SAMPLES:
            raise NotMeasured(_TOO_SHORT)
        return Stroke(
            duty,
            self._direction,
            reverses,
            start,
            times[under_way],
            travels[under_way],
            powered=ended - began,
            travel=self._direction * (self._here - start),
        )


def _late_speed(stroke: Stroke) -> float:
    """The mean speed over the second half of a stroke's samples."""
    half = len(stroke.times) // 2
    return float(np.ptp(stroke.travels[half:]) / np.ptp(stroke.times[half:]))
