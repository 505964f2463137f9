"""Calibrates one joint: its direction, then its scale, then its motor.

The operator jogs the joint to two marks. The automatic strokes then stay between those, on the
scale just measured, so the joint's end stops need not be known.
"""

from dataclasses import dataclass, replace

from mouse_arm.calibration.arm.jogger import NOISE, SINKING_ADVICE, Jogger, MeasuredDrive
from mouse_arm.calibration.arm.questions import (
    Operator,
    ask,
    choose,
    confirm,
    plus_direction,
)
from mouse_arm.calibration.arm.result import JointCalibration, with_fit
from mouse_arm.calibration.arm.strokes import ROUND_TRIPS, Course, NotMeasured, StrokeRun
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.hardware.pinout import LARGEST_READING, Potentiometer, Xor
from mouse_arm.kinematics.arm import Arm
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.sensing.potentiometer import Curve
from mouse_arm.units import parse_answer

NUDGE = 0.02  # of the joint's range
LONGEST_JOG = 0.25  # of the joint's range

_FEWEST_COUNTS = 50  # between the marks
_MOST_LOST = 0.005  # of those counts
_QUICKEST_SWEEP = 2.5  # s for the whole range; a faster PWM motor is given less than full power
_SUSPICIOUS_RATIO = 1.3  # a ratio to the expected scale


class JointFailed(MouseArmError):
    """One joint cannot be calibrated. The device still works, so the others can be."""


@dataclass(frozen=True)
class _Mark:
    total: float
    lost: int
    position: float  # as the person measured it; 0 unless the sensor is a potentiometer


class JointProcedure:
    def __init__(
        self, arm: Arm, drivetrain: Drivetrain, axis: Axis, jogger: Jogger, operator: Operator
    ) -> None:
        self._axis, self._jogger, self._operator = axis, jogger, operator
        self._name, self._dimension = axis.name, axis.joint.dimension
        self._range = axis.joint.limits[1] - axis.joint.limits[0]
        self._plus = plus_direction(arm, axis.name)
        past_limit = (it for it in drivetrain.homing if axis.joint.clamp(it.at) != it.at)
        self._switch = next((it.switch for it in past_limit if it.joint == axis.name), "")
        self._scale = axis.sensor.scale
        self._motor_sign = 1  # of the effort that moves the joint to +
        self._sensor_sign = 0  # of the counts that it then makes; 0 until that is known
        self._sank_from: list[float] = []  # the totals at which friction did not hold it
        self._power = 1.0  # the share of full speed at which it is driven
        if axis.motor and not axis.motor.on_relays:
            self._power = min(1.0, self._range / _QUICKEST_SWEEP / axis.motor.speed)

    def run(self) -> JointCalibration | None:
        """Calibrate the joint. None if the operator declines to have it moved."""
        self._operator.tell(f'\n"{self._name}": + is {self._plus}.')
        if self._axis.motor and not self._find_direction():
            return None
        found, low, high = self._find_scale()
        return self._find_motion(found, low, high) if self._axis.motor else found

    def _find_direction(self) -> bool:
        distance = min(max(NUDGE * self._range, 10 * self._scale), self._range / 10)
        question, way, answer = "Move it about {}, which may be either way?", 1, ""
        self._jogger.rest(self._axis)  # or its sinking might be taken for the nudge
        while confirm(self._operator, question.format(self._dimension.show(distance))):
            before = self._jogger.counts
            jog, last = self._jog(way * distance), answer
            if jog.sank_back:  # where it ended up says nothing of the way that it was driven
                if last == "sank":
                    raise JointFailed(f'"{self._name}" sinks back either way. {SINKING_ADVICE}')
                question, way, answer = (
                    "It sank back. Move it about {} the other way?",
                    -way,
                    "sank",
                )
                continue
            answer = choose(self._operator, "Which way did it go?", ("+", "-", "none", "again"))
            has_counted = abs(jog.travel) > NOISE
            if answer in "+-" and has_counted:
                went = 1 if answer == "+" else -1
                self._motor_sign, self._sensor_sign = way * went, went if jog.travel > 0 else -went
                return True
            if answer in "+-":
                raise JointFailed(self._why_uncounted(before.totals, before.lost))
            if answer == last == "none":
                raise JointFailed(
                    f'"{self._name}" moves neither way. Check the motor power, and its pins and '
                    '"active_low" against mouse-arm wiring.'
                )
            question, way = "Move it about {} the other way?", -way
        return False

    def _why_uncounted(self, totals: tuple[int, ...], lost: tuple[int, ...]) -> str:
        now = self._jogger.counts
        for index, name in enumerate(now.names):
            change = abs(now.totals[index] - totals[index]) + now.lost[index] - lost[index]
            if name != self._name and change > 2 * NOISE:
                return (
                    f'The motor of "{self._name}" moves the sensor of "{name}". '
                    "Exchange their pins in the rig; mouse-arm identify tells which is which."
                )
        return (
            f'"{self._name}" moved, but its sensor did not count. Check its power, its wires, '
            "and its height above the surface."
        )

    def _find_scale(self) -> tuple[JointCalibration, float, float]:
        """Measure the scale. Returns the calibration, and the totals at the two marks."""
        while True:
            low, high = self._mark("-"), self._mark("+")
            counts = high.total - low.total
            if problem := self._why_unusable(low, high):
                if not confirm(self._operator, f"{problem} Set the marks again?"):
                    raise JointFailed(problem)
                continue
            distance = high.position - low.position or self._ask_distance()
            ratio = distance / abs(counts) / self._scale
            if 1 / _SUSPICIOUS_RATIO < ratio < _SUSPICIOUS_RATIO or confirm(
                self._operator,
                f"By the rig's scale that was {self._dimension.show(abs(counts) * self._scale)}, "
                f"not {self._dimension.show(distance)}. Is your measurement right?",
            ):
                break
        self._scale *= ratio
        source = self._axis.sensor.channel.input
        is_reversed = counts < 0 and not isinstance(source, Xor)
        found = JointCalibration(self._axis, self._motor_sign < 0, is_reversed, self._scale)
        if isinstance(source, Potentiometer):
            found = _with_readings(found, source, low, high)
        return found, low.total, high.total

    def _mark(self, end: str) -> _Mark:
        axis, unit = self._axis, self._dimension.everyday
        how = "" if axis.motor else " by hand"
        then = ", and make a mark there" if end == "-" and not axis.sensor.absolute else ""
        self._operator.tell(f"Bring it{how} near its {end} end, not against it{then}.")
        while True:
            if not axis.motor:
                self._operator.ask("Press Enter when it is there.")
            elif distance := ask(
                self._operator, f"Move by how many {unit}, or Enter if it is there?", self._read_jog
            ):
                self._report_jog(self._jog(distance), distance)
                continue
            total, lost = self._jogger.rest(axis), self._jogger.lost(self._name)
            if not axis.sensor.absolute:
                return _Mark(total, lost, 0.0)
            if 2 * NOISE < total < LARGEST_READING - 2 * NOISE:
                question = f"Measure its position. How many {unit} from its zero?"
                return _Mark(total, lost, ask(self._operator, question, self._read_position))
            self._operator.tell("  The potentiometer is at its own end. Come back a little.")

    def _read_jog(self, answer: str) -> float:
        distance = parse_answer(answer, self._dimension) if answer else 0.0
        if abs(distance) > LONGEST_JOG * self._range * 1.001:
            longest = self._dimension.show(LONGEST_JOG * self._range)
            raise InputError(f"Move it by at most {longest} at a time.")
        if answer and abs(distance) < self._scale:
            raise InputError("That is less than one count.")
        return distance

    def _read_position(self, answer: str) -> float:
        position = parse_answer(answer, self._dimension)
        if abs(position - self._axis.joint.clamp(position)) > self._range / 4:
            raise InputError("That is far outside the joint's limits. Check its unit.")
        return position

    def _ask_distance(self) -> float:
        def read(answer: str) -> float:
            if not 0 < (distance := parse_answer(answer, self._dimension)) < 2 * self._range:
                raise InputError("That must be more than 0, and fit the joint's range.")
            return distance

        unit = self._dimension.everyday
        return ask(self._operator, f"Measure it. How many {unit} is it from the mark?", read)

    def _report_jog(self, jog: MeasuredDrive, distance: float) -> None:
        if self._switch in self._jogger.counts.pressed:
            self._operator.tell(f'  The switch "{self._switch}" is pressed. Go no farther.')
        elif jog.sank_back:
            self._operator.tell("  It sank back with its motor off. Set the mark where it stays.")
        elif abs(jog.travel) * self._scale < abs(distance) / 2:
            self._operator.tell("  It fell short. Is it at its end, or slower than the rig says?")

    def _why_unusable(self, low: _Mark, high: _Mark) -> str:
        counts, lost = high.total - low.total, high.lost - low.lost
        if abs(counts) < _FEWEST_COUNTS:
            return f"The marks are {abs(counts):.0f} counts apart, and {_FEWEST_COUNTS} are needed."
        if counts * self._sensor_sign < 0 or (
            self._axis.sensor.absolute and high.position <= low.position
        ):
            return "The second mark lies on the - side of the first."
        if lost > _MOST_LOST * abs(counts):
            return (
                f"Up to {lost:,} of the {abs(counts):,.0f} counts between the marks were lost. "
                "Do not push the joint, and run mouse-arm doctor."
            )
        return ""

    def _find_motion(self, found: JointCalibration, low: float, high: float) -> JointCalibration:
        if any(min(low, high) < total < max(low, high) for total in self._sank_from):
            return _unmeasured(found, f"It sinks between the marks. {SINKING_ADVICE}")
        question = f"Run it to and fro {ROUND_TRIPS} times between the marks, to measure its motor?"
        if not confirm(self._operator, question):
            return _unmeasured(found, "")
        try:
            fit = StrokeRun(self._axis, self._course(found, low, high), self._power).measure()
        except NotMeasured as error:
            why = (
                f"Its weight keeps the marks close. {SINKING_ADVICE}" if self._sank_from else error
            )
            return _unmeasured(found, str(why))
        return with_fit(found, fit)

    def _course(self, found: JointCalibration, low: float, high: float) -> Course:
        sensor, length = self._axis.sensor, abs(high - low) * self._scale
        curve = Curve() if found.sensor_reversed else sensor.curve
        first, last = (curve.straighten(total - sensor.zero) for total in (low, high))

        def position_at(total: float) -> float:
            return length * (curve.straighten(total - sensor.zero) - first) / (last - first)

        return Course(length, self._scale, position_at, self._drive)

    def _jog(self, distance: float) -> MeasuredDrive:
        """Drive a distance in rad or m, for at most twice the time that the rig predicts."""
        motor = self._axis.require_motor()
        jog = self._drive(distance, motor.duty(self._power), motor.speed * self._power / 2)
        if jog.sank_back:
            self._sank_from.append(jog.farthest)
        return jog

    def _drive(self, distance: float, duty: float, slowest: float) -> MeasuredDrive:
        motor = self._axis.require_motor()
        return self._jogger.drive(
            self._axis,
            duty * self._motor_sign * (1 if distance > 0 else -1),
            abs(distance) / self._scale,
            (abs(distance) + motor.backlash) / slowest + 2 * motor.spin_up,
            follows=self._sensor_sign == self._motor_sign,
            switch=self._switch,
        )


def _unmeasured(found: JointCalibration, why: str) -> JointCalibration:
    return replace(found, notes=(*found.notes, f"Its motor is not measured. {why}".strip()))


def _with_readings(
    found: JointCalibration, source: Potentiometer, low: _Mark, high: _Mark
) -> JointCalibration:
    """Add a potentiometer's marks, rounded to whole readings with their positions adjusted.

    A rig with more than two readings keeps them, and their positions are fitted to the marks.
    """
    sensor = found.axis.sensor
    curve = Curve() if found.sensor_reversed else sensor.curve
    marks = (low.total, high.total)
    totals = marks if curve.is_straight else tuple(sensor.zero + it for it in curve.real)

    def from_low(total: float) -> float:
        return curve.straighten(total - sensor.zero) - curve.straighten(low.total - sensor.zero)

    step = (high.position - low.position) / from_low(high.total)
    readings = tuple(
        (
            low.position + from_low(total) * step,
            LARGEST_READING - total if source.reversed else total,
        )
        for total in map(round, totals)
    )
    found = replace(found, readings=readings)
    if found.limits == found.axis.joint.limits:
        return found
    lower, upper = map(found.axis.joint.dimension.show, found.limits)
    note = f"Its limits are narrowed to what the potentiometer can read: {lower} to {upper}."
    return replace(found, notes=(note,))
