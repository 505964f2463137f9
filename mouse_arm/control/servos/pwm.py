"""The PWM servo: tracks a motion profile on an H-bridge, settles on its end, and holds it there."""

import math
from dataclasses import replace
from enum import Enum, auto
from statistics import fmean

from mouse_arm.control.profile import JointProfile
from mouse_arm.control.servos.duty_law import DELAY, IDLE_DUTY, DutyLaw
from mouse_arm.control.servos.hunting import Hunt
from mouse_arm.control.servos.point_to_point import plan_move
from mouse_arm.control.servos.reading import Reading
from mouse_arm.hardware.pinout import Motor
from mouse_arm.messages.lease import Lease
from mouse_arm.rig.drivetrain import Axis

_AVERAGED = 20  # readings of a potentiometer at rest, for each count of noise, in its position
_INCHING_RANGE = 6.0  # counts from the target
_TRIES_BEFORE_INCHING = 3
_LONGEST_TRY = 5.0  # s without coming nearer
_SETTLED = 1.0  # s at rest, after which a new disturbance has all its tries again


class PwmPhase(Enum):
    RELEASED = auto()  # it has no target, and its motor is off
    TRACKING = auto()
    APPROACHING = auto()  # its target, after the profile or after a disturbance
    BRAKING = auto()  # to take wherever it stops as its target
    PARKED = auto()  # on its target, with the motor off or holding the load


class PwmServo:
    """Call `step` with every reading, busy or not, since it holds its joint between goals."""

    def __init__(self, axis: Axis, motor: Motor) -> None:
        self.law = DutyLaw(axis)
        self.phase = PwmPhase.RELEASED
        self.busy = False  # with a profile or a halt, until the joint is at rest
        self._axis = axis
        self._motor = motor
        self._profile = JointProfile((0.0,), (0.0,))
        self._target = 0.0
        self._since = 0.0  # the profile's time 0, or the last progress in any other phase
        self._farthest = (0.0, 0.0)
        self._nearest = math.inf  # that the present approach has come to the target
        self._arrival = 0  # the direction in which it is to arrive; 0 if it need not move
        self._tries = 0
        self._hunt = Hunt(axis)
        self._at_rest: list[int] = []  # the totals since it came to rest
        self._time = 0.0
        self._drive_id = 0
        self._direction = 0  # of the drive under way
        self._duty = 0.0  # likewise, and not signed

    def follow(self, profile: JointProfile, start: float) -> None:
        """Start a profile in count totals, whose time 0 is `start` on the device's clock."""
        self._begin(profile, start)
        self._tries, self._hunt = 0, Hunt(self._axis)

    def halt(self) -> None:
        """Abandon the profile. The servo stays `busy` until the joint is at rest, and holds it."""
        if self.busy and self.phase is not PwmPhase.BRAKING:
            self.take_hold(busy=True)

    def take_hold(self, busy: bool) -> None:
        """Brake the joint, and hold it where it stops."""
        self.phase, self._since, self.busy = PwmPhase.BRAKING, self._time, busy

    def release(self) -> None:
        """Let go of the joint, since the stop is latched or something else drives the motor."""
        self.phase = PwmPhase.RELEASED

    def profile_to(
        self, reading: Reading, target: float, speed: float = 1.0, duration: float = 0.0
    ) -> JointProfile:
        """A profile to a total, of at least `duration`, at the share `speed` of the usual one."""
        if abs(target - reading.position) <= _working_tolerance(reading):
            return JointProfile((0.0,), (target,))
        lag, speed = self.law.model.longest_lag, speed * self.law.reserve
        return plan_move(self._axis, reading, target, lag, speed, duration)

    def step(self, reading: Reading) -> Lease | None:
        self._time = reading.time
        if self._direction and reading.has_ended(self._drive_id):
            self._direction = 0
        # A board reports a change of duty only now and then, so the servo goes by its own lease.
        applied = self._direction * self._duty
        self.law.observe(reading, applied, learn=self.phase is not PwmPhase.RELEASED)
        self._advance_phase(reading)
        match self.phase:
            case PwmPhase.RELEASED:
                duty = 0.0
            case PwmPhase.TRACKING:
                duty = self._tracking_duty(reading)
            case PwmPhase.APPROACHING:
                duty = self._approaching_duty(reading)
            case _:
                duty = self.law.hold()
        if not duty and self.phase in (PwmPhase.TRACKING, PwmPhase.APPROACHING):
            duty = self._direction * IDLE_DUTY
        return self._lease(duty, reading)

    @property
    def _coast(self) -> float:
        """Times the speed squared, the longest coast in counts. The links' inertia adds to it."""
        motor = self._motor
        inertia = max(self.law.model.longest_lag / motor.spin_up, 1.0)
        return 0.75 * inertia * motor.coast * self._axis.sensor.scale / motor.speed

    def _begin(self, profile: JointProfile, start: float) -> None:
        positions = [position for _, position, _ in profile.extremes()]
        self._profile, self._since, self._target = profile, start, profile.end
        self._farthest, self._nearest = (min(positions), max(positions)), math.inf
        self.busy, self.phase, self._arrival = True, PwmPhase.TRACKING, 0
        last = next((it for it in reversed(positions) if abs(it - profile.end) > 0.5), None)
        if last is not None:
            self._arrival = 1 if profile.end > last else -1

    def _advance_phase(self, reading: Reading) -> None:
        law, rest_time = self.law, self._motor.rest_time
        is_still = law.model.still_for >= rest_time
        if self.phase is PwmPhase.TRACKING and self._time - self._since >= self._profile.duration:
            self.phase, self._since = PwmPhase.APPROACHING, self._time
        if self.phase is PwmPhase.APPROACHING:
            if (distance := abs(self._target - reading.position)) < self._nearest - 1:
                self._nearest, self._since = distance, self._time
            window = law.creep * DELAY if reading.noise else 0.5
            if (self._target - reading.position) * self._arrival <= window:
                self._park()
            elif not self.busy and is_still and abs(law.applied) == 1:
                self.take_hold(busy=False)  # too weak to lift the load back, but not to hold it
            elif self._time > self._since + _LONGEST_TRY:
                self._retry(reading)
        elif self.phase is PwmPhase.PARKED:
            self._watch_parked(reading, is_still)
        elif is_still:
            if self.phase is PwmPhase.BRAKING:
                self._target, self._arrival, self.busy = reading.position, 0, False
                self._park()
            self.busy = self.busy and self.phase is not PwmPhase.RELEASED
        elif self.phase is PwmPhase.BRAKING and self._time - self._since > 3 * rest_time:
            law.model.is_back_driven = True

    def _park(self) -> None:
        self.phase, self._since = PwmPhase.PARKED, self._time
        self._at_rest.clear()

    def _watch_parked(self, reading: Reading, is_still: bool) -> None:
        """End the move once the joint rests within tolerance, and bring it back if it leaves."""
        error, parked_for = self._target - reading.position, self._time - self._since
        if not self.busy and parked_for > _SETTLED:
            self._tries = 0
        if abs(error) > reading.tolerance + reading.noise:
            has_fallen_back = not self.law.applied and error * self._arrival >= 0
            self.law.model.is_back_driven |= has_fallen_back
            self._retry(reading)
        elif self.busy and parked_for >= self._motor.rest_time and (is_still or reading.noise):
            self._at_rest.append(reading.total)
            if len(self._at_rest) > _AVERAGED * reading.noise:
                position = fmean(self._at_rest)
                if abs(self._target - position) <= _working_tolerance(reading):
                    self.busy = False
                else:
                    self._retry(replace(reading, position=position))

    def _retry(self, reading: Reading) -> None:
        """Only a move gives up. A hold goes on, or its load would fall."""
        error = self._target - reading.position
        if self.busy and self._tries > _TRIES_BEFORE_INCHING:
            self._hunt.begin_try(error, reading.tolerance)
        self._tries += 1
        if self.busy and self._motor.approach * error < 0:
            self._begin(self.profile_to(reading, self._target), self._time)
        else:
            self.phase, self._arrival = PwmPhase.APPROACHING, 1 if error > 0 else -1
            self._farthest, self._since = (self._target, self._target), self._time
            self._nearest = abs(error)

    def _tracking_duty(self, reading: Reading) -> float:
        time = self._time - self._since
        error = self._profile.at(time)[0] - reading.position
        velocity, later = (self._profile.at(time + it * DELAY)[1] for it in (0.5, 1.5))
        wanted = velocity + self.law.catch_up(error)
        if not (velocity or later):
            is_on_course = abs(error) <= reading.tolerance
        else:  # friction brakes better than a reversal, which would also have to cross the backlash
            is_near = abs(error) < self._axis.overtravel + self.law.backlash
            is_on_course = wanted * (velocity or later) < 0 and is_near
        if is_on_course:
            return self.law.hold()
        acceleration = (later - velocity) / DELAY
        return self.law.move(self._safe(wanted, reading), acceleration, hurry=True)

    def _approaching_duty(self, reading: Reading) -> float:
        law, error = self.law, self._target - reading.position
        # A motor in its play is not seen, and one that keeps overshooting is seen too late.
        must_inch = law.backlash > reading.tolerance or self._tries >= _TRIES_BEFORE_INCHING
        if must_inch and abs(error) < _INCHING_RANGE:
            return law.inch(self._arrival)
        speed = max(abs(law.catch_up(error)), law.creep)
        return law.move(self._safe(self._arrival * speed, reading))

    def _lease(self, duty: float, reading: Reading) -> Lease | None:
        direction = 0 if not duty else 1 if duty > 0 else -1
        room = self._room(direction, reading) if direction else 0.0
        if room < 0.5:
            self._duty = 0.0
            return reading.lease(self._drive_id, 0) if self._direction else None
        if direction != self._direction:
            self._drive_id = max(self._drive_id, reading.output.drive_id) + 1
            self._direction = direction
        self._duty = min(max(abs(duty), IDLE_DUTY), 1.0)
        cutoff = reading.total + direction * int(room + 0.5) if room < math.inf else None
        return reading.lease(self._drive_id, direction * self._duty, cutoff)

    def _room(self, direction: int, reading: Reading) -> float:
        """The counts after which the device ends the drive, so that the joint keeps its limit."""
        speed = max(direction * reading.velocity, 0.0)
        room = self._room_to_limit(direction, reading) - self._coast * speed**2
        # The device also ends it at the profile's end, unless the joint would then fall.
        to_end = direction * (self._farthest[direction > 0] - reading.total) + 2 * reading.noise
        if direction == self.law.heading and to_end >= 0.5 and not self.law.is_loaded:
            return min(room, to_end)
        return room

    def _safe(self, velocity: float, reading: Reading) -> float:
        """The velocity, or else the one whose coast takes half the room to the limit."""
        room = self._room_to_limit(1 if velocity > 0 else -1, reading)
        speed = math.sqrt(max(room, 1e-6) / (2 * self._coast))
        return math.copysign(min(abs(velocity), speed), velocity)

    def _room_to_limit(self, direction: int, reading: Reading) -> float:
        """The counts from the joint to its limit, plus half the overtravel."""
        limit = reading.limits[direction > 0]
        return direction * (limit - reading.total) + self._axis.overtravel / 2


def _working_tolerance(reading: Reading) -> float:
    """The tolerance that the servo works to, which leaves room for the noise of later readings."""
    return max(reading.tolerance - 1.25 * reading.noise, 0.35 * reading.tolerance)
