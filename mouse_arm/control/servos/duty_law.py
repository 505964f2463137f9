"""The control law of a PWM joint: the signed duty that gives it a wanted motion.

A `JointModel` gives the duty that the motion needs, with the learned load and friction, and
feedback corrects the rest. Units are counts, seconds and shares of full duty.
"""

import math

from mouse_arm.control.servos.joint_model import JointModel
from mouse_arm.control.servos.reading import Reading
from mouse_arm.rig.drivetrain import Axis

DELAY = 0.025  # s from a sample to the duty that answers it
IDLE_DUTY = 0.004  # keeps a drive alive, and turns no motor

_VELOCITY_LAG = 0.06  # s: the time constant that velocity feedback aims for
_DAMPING_RANGE = (0.4, 2.0)  # of that feedback; the most is stable with the motor's inertia alone
_BRAKING = 0.2  # of full duty, that catching up may count on to slow down again
_LEAST_RESERVE = 0.2
_HOLD_FROM = 0.6  # of the friction: a smaller load needs no holding
# Duty is added to a joint that sticks: gently at first, so that it does not jump, and then faster.
# A fast joint with a dead sensor would run far before a slow ramp had shown that it is not stuck.
_BREAKAWAY_RATE = 0.2  # 1/s
_BREAKAWAY_GROWTH = 6.0  # 1/s², for a joint whose free speed is at least
_FAST = 2400.0  # counts a second
_PULSE, _PULSE_PERIOD = 0.03, 0.08  # s, of inching
_INCH = 0.7  # counts that one pulse is to move the motor


class DutyLaw:
    """Call `observe` with every reading, and then at most one of the methods that give a duty."""

    def __init__(self, axis: Axis) -> None:
        motor = axis.require_motor()
        self.model = JointModel(motor, axis.sensor)
        self.heading = 0  # the direction in which the joint is being moved; 0 while it is held
        self.applied = 0.0  # the signed duty of the last sample period
        self._speed = motor.speed / axis.sensor.scale
        self.backlash = motor.backlash / axis.sensor.scale
        # From this speed the coast is a quarter of a count.
        self.creep = min(math.sqrt(self._speed / motor.coast / 2) / 2, 0.12 * self._speed)
        self._time = -math.inf
        self._elapsed = 0.0
        self._pushed_for = 0.0  # s for which the joint should have moved, and has not
        self._is_inching = False  # until it next moves steadily
        self._steps_back = 0  # with the motor off, since it took its heading
        self._slack = 0.0  # the motor's estimated lead over the middle of its backlash

    @property
    def is_loaded(self) -> bool:
        """Whether the joint would sink with its motor off."""
        return self.model.is_back_driven and abs(self.model.load) > _HOLD_FROM * self.model.friction

    @property
    def reserve(self) -> float:
        """The share of the motor's power that its heaviest load leaves over for motion."""
        load = self.model.heaviest if self.model.is_back_driven else 0.0
        return max(1 - load / max(1 - self.model.friction, _LEAST_RESERVE), _LEAST_RESERVE)

    def observe(self, reading: Reading, duty: float, learn: bool) -> None:
        """`duty` is what the motor was given after the sample before this one."""
        elapsed, self._time = min(reading.time - self._time, 0.25), reading.time
        before, self.applied = self.applied, duty
        self._elapsed = min(elapsed, 2 * DELAY)
        if elapsed > 0:
            mean = (before + duty) / 2  # it changed at some time between the samples
            is_unseen = self.backlash and (self._is_inching or (self.heading and self._play_left()))
            learn = learn and not is_unseen
            self.model.observe(reading.position, mean, elapsed, reading.noise, learn)
        if not self.model.still_for and self.model.step == self.heading:
            self._pushed_for, self._slack = 0.0, self.heading * self.backlash / 2
        elif not self.model.still_for and self.heading and abs(before) <= IDLE_DUTY:
            self._steps_back += self.model.step * self.model.load < 0 and not reading.noise
            self.model.is_back_driven |= (
                self._steps_back > 2
            )  # it keeps slipping between the pulses

    def catch_up(self, error: float) -> float:
        """The velocity that takes out a position error, and from which the joint stops in time."""
        braking = _BRAKING * self.model.free_speed / self.model.longest_lag
        fastest = min(math.sqrt(2 * braking * abs(error)), self.reserve * self._speed)
        speed = min(self._gain * abs(error), fastest)
        return math.copysign(speed, error)

    def move(self, velocity: float, acceleration: float = 0.0, hurry: bool = False) -> float:
        """The duty for this motion. With `hurry`, the motor crosses its play faster."""
        model, heading, speed = self.model, self._head(velocity), abs(velocity)
        self._is_inching = False
        if play := self._play_left():
            speed = min(speed + hurry * self._gain * play / 2, self._speed)
            self._slack += heading * speed * self._elapsed
            duty = model.load + heading * (model.friction + speed / model.free_speed)
            return model.bridge_duty(duty, heading * speed)
        self._pushed_for += self._elapsed
        late = self._pushed_for - DELAY - model.step_size / max(speed, 1e-3)
        feedback = self._damping * (velocity - model.velocity)
        motion = (model.drag * velocity + model.lag * acceleration + feedback) / model.free_speed
        duty = model.load + heading * (model.friction + self._breakaway(late)) + motion
        duty = model.bridge_duty(duty, (velocity + model.velocity) / 2)
        if self.backlash and (duty - self._resting_duty()) * heading < 0:
            return self._resting_duty()  # braking would throw the motor across its play
        return duty

    def inch(self, direction: int) -> float:
        """Short pulses, in which the motor gathers no speed, however late the sensor shows it."""
        model, heading = self.model, self._head(direction)
        self._is_inching = True
        # With its coast, a pulse of p over friction f moves the motor by reach × p × (1 + p / f).
        reach, friction = model.free_speed * _PULSE**2 / (2 * model.lag), max(model.friction, 0.05)
        excess = friction * (math.sqrt(0.25 + _INCH / (reach * friction)) - 0.5)
        late = self._pushed_for - _PULSE * model.step_size / _INCH
        duty = model.load + heading * (model.friction + excess + self._breakaway(late))
        # A weak motor gets in length what it cannot have in duty.
        if self._time % _PULSE_PERIOD >= _PULSE * max(1.0, 1 + 8 * (abs(duty) - 1)):
            return self._resting_duty()
        if self._play_left():
            self._slack += heading * _INCH * self._elapsed / _PULSE
        else:
            self._pushed_for += self._elapsed
        return duty

    def hold(self) -> float:
        """The duty that brakes the joint and carries its load; 0 if friction does both."""
        model, self.heading = self.model, 0
        duty = self._resting_duty()
        if abs(model.velocity) > 3 * self.creep and not self.backlash:
            duty -= self._damping * model.velocity / model.free_speed
        return duty

    @property
    def _damping(self) -> float:
        """The gain of the velocity feedback, in duty for an error of the free speed."""
        least, most = _DAMPING_RANGE
        return min(max(self.model.lag / _VELOCITY_LAG - 1, least), most)

    @property
    def _gain(self) -> float:
        """The gain of the position feedback in 1/s, for a damping ratio of about 0.65."""
        return 0.6 / (self.model.lag / (1 + self._damping) + DELAY)

    def _resting_duty(self) -> float:
        return self.model.load if self.is_loaded else 0.0

    def _head(self, velocity: float) -> int:
        if (heading := 1 if velocity > 0 else -1) != self.heading:
            self.heading, self._pushed_for, self._steps_back = heading, 0.0, 0
        return heading

    def _play_left(self) -> float:
        """The backlash that the motor has yet to cross, or 0 if that is little."""
        play = self.backlash / 2 - self._slack * self.heading
        return play if play > 0.2 * self.backlash else 0.0

    def _breakaway(self, late: float) -> float:
        """The duty to add, this many seconds after the joint should have made a step."""
        growth = _BREAKAWAY_GROWTH * min(max(self.model.free_speed / _FAST, 0.2), 1.0)
        return late * (_BREAKAWAY_RATE + growth * late) if late > 0 else 0.0
