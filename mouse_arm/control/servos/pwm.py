"""The PWM servo: tracks a motion profile on an H-bridge, and then settles on its end.

The profile's velocity is fed forward, with proportional feedback on position. "Power" is the
requested fraction of the motor's nominal speed; the duty is that with dead-band compensation.
"""

import math
from dataclasses import replace
from enum import Enum, auto
from statistics import fmean

from mouse_arm.control.profile import JointProfile
from mouse_arm.control.servos.hunting import Hunt
from mouse_arm.control.servos.reading import Reading
from mouse_arm.hardware.pinout import Motor
from mouse_arm.messages.lease import Lease
from mouse_arm.rig.drivetrain import Axis

CRUISE = 0.7  # of the nominal speed; the rest is for load and for catching up

_DELAY = 0.025  # s from a sample to the duty that answers it
_TRIM_RATE = 2.0  # 1/s: how fast a shortfall in speed becomes extra power
_TRIM_RANGE = (-0.25, 0.6)
_BREAKAWAY = 0.4  # power a second, added while a joint that should move stands
_IDLE_DUTY = 0.004  # keeps a drive alive, and turns no motor
_AVERAGED = 20  # readings of a potentiometer at rest that are averaged into a position


class PwmPhase(Enum):
    RESTING = auto()
    DRIVING = auto()
    COASTING = auto()


def ramp_time(motor: Motor) -> float:
    """The seconds that a move takes to reach its cruising speed."""
    return 4 * max(motor.spin_up, motor.coast)


def travel_time(motor: Motor, distance: float) -> float:
    """The seconds that a trapezoidal move takes over a distance in rad or m."""
    cruising, ramp = abs(distance) / (CRUISE * motor.speed), ramp_time(motor)
    return max(cruising + ramp if cruising > ramp else 2 * math.sqrt(cruising * ramp), _DELAY)


class PwmServo:
    """Tracks the profile given to `follow`. Call `step` with every reading while `busy`."""

    def __init__(self, axis: Axis, motor: Motor) -> None:
        self._axis = axis
        self._motor = motor
        self._speed = motor.speed / axis.sensor.scale
        self._backlash = motor.backlash / axis.sensor.scale
        self._noise = axis.sensor.noise
        self._tolerance = axis.sensor.tolerance - 1.25 * self._noise  # with room for later readings
        self._gain = 0.6 / (motor.spin_up + _DELAY)  # damping of about 0.65
        self._braking = 0.75 * motor.coast / self._speed  # times speed squared: the longest coast
        # From this speed the coast is a quarter of a count.
        self._creep = min(math.sqrt(self._speed / motor.coast / 2) / 2, 0.12 * self._speed)
        self._phase = PwmPhase.RESTING
        self._profile: JointProfile | None = None
        self._began = self._stepped = self._moved = 0.0
        self._farthest = (0.0, 0.0)
        self._arrival = 0  # the direction in which it is to arrive; 0 until that is known
        self._hunt = Hunt(axis)
        self._at_rest: list[int] = []  # the totals since it came to rest
        self._drive_id = 0
        self._direction = 0  # of the drive under way
        self._trims = {1: 0.0, -1: 0.0}
        self._slack = 0.0  # the motor's estimated lead over the middle of its backlash

    @property
    def busy(self) -> bool:
        return self._phase is not PwmPhase.RESTING

    def follow(self, profile: JointProfile, start: float) -> None:
        """Start a profile in count totals, whose time 0 is `start` on the device's clock."""
        self._begin(profile, start)
        self._hunt = Hunt(self._axis)

    def halt(self) -> None:
        """Abandon the profile. The servo stays `busy` until the joint is at rest."""
        self._profile = None
        if self.busy:
            self._phase = PwmPhase.COASTING

    def step(self, reading: Reading) -> Lease | None:
        elapsed, self._stepped = min(reading.time - self._stepped, 2 * _DELAY), reading.time
        if self._direction and reading.has_ended(self._drive_id):
            self._direction = 0
        if self._phase is PwmPhase.DRIVING and self._profile:
            velocity = self._wanted_velocity(self._profile, reading)
            if velocity is not None:
                return self._drive(velocity, reading, elapsed)
            self._phase = PwmPhase.COASTING
        if self._direction:
            return reading.lease(self._drive_id, 0)
        if not reading.is_at_rest(self._motor.rest_time):
            self._at_rest.clear()
            return None
        self._at_rest.append(reading.total)
        if len(self._at_rest) > _AVERAGED * self._noise:
            self._finish_or_retry(replace(reading, position=fmean(self._at_rest)))
            self._at_rest.clear()
        return None

    def _begin(self, profile: JointProfile, start: float) -> None:
        positions = [position for _, position, _ in profile.extremes()]
        self._profile, self._began, self._farthest = (
            profile,
            start,
            (min(positions), max(positions)),
        )
        self._at_rest.clear()
        self._phase, self._arrival, self._moved = PwmPhase.DRIVING, 0, start
        last = next((it for it in reversed(positions) if abs(it - profile.end) > 0.5), None)
        if last is not None:
            self._arrival = 1 if profile.end > last else -1

    def _wanted_velocity(self, profile: JointProfile, reading: Reading) -> float | None:
        """The velocity command in counts a second, or None once the joint has arrived."""
        time = reading.time - self._began
        if time < profile.duration:
            position, present = profile.at(time)
            error = position - reading.position
            velocity = profile.at(time + self._motor.spin_up + _DELAY)[1]
            if not velocity and abs(error) <= self._axis.sensor.tolerance:
                return 0.0
            wanted = velocity + self._gain * error
            # Friction brakes better than a reversal, which would also have to cross the backlash.
            is_ahead = wanted * (velocity or present) < 0 and abs(error) < self._axis.overtravel
            return 0.0 if is_ahead else wanted
        left = (profile.end - reading.position) * self._arrival
        if left <= (self._creep * _DELAY if self._noise else 0.5):
            return None
        return self._arrival * max(self._gain * left, self._creep)

    def _drive(self, velocity: float, reading: Reading, elapsed: float) -> Lease | None:
        direction = self._direction if not velocity else 1 if velocity > 0 else -1
        if not direction:
            return None
        speed = min(abs(velocity), self._safe_speed(direction, reading))
        cutoff = self._cutoff(direction, max(speed, abs(reading.velocity)), reading)
        # Toward a limit, a gentle reversal would brake less than the coast that was allowed for.
        excess = -direction * reading.velocity - self._safe_speed(-direction, reading)
        if excess > self._creep or (cutoff - reading.total) * direction <= 0:
            return reading.lease(self._drive_id, 0) if self._direction else None
        if direction != self._direction:
            self._drive_id = max(self._drive_id, reading.output.drive_id) + 1
            self._direction, self._moved = direction, reading.time
        duty = _IDLE_DUTY
        if speed and (power := self._power(speed, reading, elapsed)) > 0:
            duty = self._motor.duty(min(power, 1.0))
        return reading.lease(self._drive_id, direction * max(duty, _IDLE_DUTY), cutoff)

    def _power(self, speed: float, reading: Reading, elapsed: float) -> float:
        direction = self._direction
        measured, trim = reading.velocity * direction, self._trims[direction]
        backlash_left = self._backlash / 2 - self._slack * direction
        if backlash_left > 0.2 * self._backlash:  # cross it fast, and freeze the trim
            speed = min(speed + self._gain * backlash_left / 2, self._speed)
            self._slack += direction * speed * elapsed
            self._moved = reading.time
            return speed / self._speed + trim
        self._slack = direction * self._backlash / 2
        if measured > min(speed, self._creep) / 4:
            self._moved = reading.time
        power = speed / self._speed + trim
        if reading.time - self._moved > self._motor.spin_up + _DELAY + 2 / speed:
            trim += _BREAKAWAY * elapsed
        elif (power < 1 or measured > speed) and reading.time - reading.output.closed_at > _DELAY:
            trim += _TRIM_RATE * (speed - measured) / self._speed * elapsed  # with anti-windup
        self._trims[direction] = min(max(trim, _TRIM_RANGE[0]), _TRIM_RANGE[1])
        return power

    def _cutoff(self, direction: int, speed: float, reading: Reading) -> int:
        """The cut-off count that stops the joint at its profile's end or its limit, at most."""
        farthest = direction * self._farthest[direction > 0] + 2 * self._noise
        last_chance = self._limit(direction, reading) - self._braking * speed**2
        return direction * round(min(farthest, last_chance))

    def _safe_speed(self, direction: int, reading: Reading) -> float:
        """The speed whose coast takes half the room to the limit, so the cut-off stays ahead."""
        room = self._limit(direction, reading) - direction * reading.total
        return math.sqrt(max(room, 0.0) / (2 * self._braking))

    def _limit(self, direction: int, reading: Reading) -> float:
        """The total at the limit plus half the overtravel, signed along `direction`."""
        return direction * reading.limits[direction > 0] + self._axis.overtravel / 2

    def _finish_or_retry(self, reading: Reading) -> None:
        """With the joint at rest, finish if it is within tolerance, or else start a retry."""
        profile, self._phase = self._profile, PwmPhase.RESTING
        if profile is None or abs(error := profile.end - reading.position) <= self._tolerance:
            return
        self._profile = None  # for good, if the hunt is given up
        self._hunt.begin_try(error, reading.tolerance)
        self._trims = {
            way: min(trim, 0.0) if way * error < 0 else trim for way, trim in self._trims.items()
        }
        self._begin(self.profile_to(reading, profile.end), reading.time)

    def time_to(self, reading: Reading, target: float) -> float:
        return self.profile_to(reading, target).duration

    def profile_to(self, reading: Reading, target: float, duration: float = 0.0) -> JointProfile:
        """A profile to a total, of at least `duration`, that arrives from the approach side."""
        start, side, motor = reading.position, self._motor.approach, self._motor
        scale, ramp = self._axis.sensor.scale, ramp_time(motor)
        if abs(target - start) <= self._tolerance:
            return JointProfile((0.0,), (target,))
        if (target - start) * side >= 0:
            duration = max(duration, travel_time(motor, (target - start) * scale))
            return JointProfile.trapezoid(start, target, duration, ramp)
        beyond = target - side * (self._backlash + self._axis.overtravel)
        beyond = min(max(beyond, reading.limits[0]), reading.limits[1])
        back = travel_time(motor, (target - beyond) * scale)
        out = max(duration - back, travel_time(motor, (beyond - start) * scale))
        return JointProfile.trapezoid(start, beyond, out, ramp).then(
            JointProfile.trapezoid(beyond, target, back, ramp)
        )
