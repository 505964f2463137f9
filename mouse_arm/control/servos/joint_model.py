"""Learns a PWM joint's load, friction, inertia and speed from how it answers its duty.

The model is a DC motor's, in counts and in shares of full duty:

    duty = load + friction × sign(velocity) + (drag × velocity + lag × acceleration) / free speed

It is linear in the four unknowns, so a Kalman filter estimates them. Every signal goes through the
same low-pass filter first, which keeps the equation true and makes the acceleration measurable.
"""

import math

from mouse_arm.hardware.pinout import Motor
from mouse_arm.rig.drivetrain import JointSensor

STICTION = 1.2  # static friction over kinetic

_VELOCITY_BANDWIDTH = 60.0  # rad/s, of the velocity for feedback
_BANDWIDTH = 25.0  # rad/s, of each of the two stages of the common filter
_NOISY_BANDWIDTH = 15.0  # the same for a potentiometer
_STILL_TIME = 0.06  # s without a step, after which friction is taken to be static
_MISFIT = 0.04  # of full duty: the standard deviation of what the model leaves out
_LOAD_DRIFT = 0.25  # of full duty, in a second, as the other joints move
_LOAD_SLOPE = 2.0  # the same at the free speed of a fast joint, whose own pose changes its load
_FAST = 8.0  # rad/s or m/s
_FIRST_LOAD, _FIRST_LAG = 0.5, 4.0  # the worst cases before any is seen, so first moves are gentle
_WORST_CASE_MEMORY = 4.0  # s of travel at the free speed
_LONGEST_LAG = 12.0  # times the motor's own spin-up, with the heaviest links


class _LowPass:
    """Two first-order stages in series."""

    def __init__(self) -> None:
        self._inner = self.value = 0.0

    def add(self, sample: float, weight: float) -> float:
        self._inner += weight * (sample - self._inner)
        self.value += weight * (self._inner - self.value)
        return self.value


class JointModel:
    """Starts from the rig's nominal values. Call `observe` with every sample."""

    def __init__(self, motor: Motor, sensor: JointSensor) -> None:
        self.free_speed = motor.speed / sensor.scale / (1 - motor.dead_band)  # with no friction
        self.velocity = 0.0
        self.is_back_driven = False  # set once a load has moved the joint with its motor off
        self._freewheels = motor.bridge.freewheels
        self.step = 0  # the direction of the joint's last step
        self.step_size = 1.0  # counts: the least motion that is no noise
        self.still_for = math.inf  # s since that step
        # Each list has the load, the friction, the lag and the drag.
        self._values = [0.0, motor.dead_band, motor.spin_up, 1.0]
        self._lowest = [-1.5, 0.0, motor.spin_up / 2, 0.4]
        self._highest = [1.5, 0.8, motor.spin_up * _LONGEST_LAG, 2.5]
        self._spreads = [0.3, 0.08, 2 * motor.spin_up, 0.6]  # at the start, and at most
        self._drifts = [_LOAD_DRIFT, 0.02, motor.spin_up, 0.02]  # in a second
        self._load_slope = _LOAD_SLOPE * min(1.0, motor.speed / _FAST)
        if sensor.absolute:  # noise in the speed would bias both the lag and the drag toward 0
            self._spreads[2:] = 0.0, 0.0
            self._drifts[0] /= 3
        self._covariance = [[0.0] * 4 for _ in range(4)]
        for index, spread in enumerate(self._spreads):
            self._covariance[index][index] = spread**2
        self._run = 0  # steps in that direction
        # While the motor crosses its play the model does not hold, and the filter remembers that.
        self._least_run = 4 if motor.backlash else 1
        # The largest of late, since a move may lead back to such a pose.
        self.heaviest, self.longest_lag = _FIRST_LOAD, _FIRST_LAG * motor.spin_up
        self._filters = [_LowPass() for _ in range(3)]
        self._position = self._mark = math.nan

    @property
    def load(self) -> float:
        """The duty that balances gravity and any other outside force."""
        return self._values[0]

    @property
    def friction(self) -> float:
        """The further duty that keeps the joint just moving."""
        return self._values[1]

    @property
    def lag(self) -> float:
        """The time constant in seconds of the motor with all that it moves."""
        return self._values[2]

    @property
    def drag(self) -> float:
        """The nominal free speed over the true one."""
        return self._values[3]

    def observe(
        self, position: float, duty: float, elapsed: float, noise: float, learn: bool
    ) -> None:
        """`duty` is signed, and was applied over the `elapsed` seconds that led to `position`."""
        if math.isnan(self._mark):
            self._position = self._mark = position
        velocity, self._position = (position - self._position) / elapsed, position
        bandwidth = _NOISY_BANDWIDTH if noise else _VELOCITY_BANDWIDTH
        self.velocity -= math.expm1(-bandwidth * elapsed) * (velocity - self.velocity)
        self.still_for += elapsed
        self.step_size = max(1.0, 2 * noise)
        if has_stepped := abs(position - self._mark) >= self.step_size:
            step = 1 if position > self._mark else -1
            self._run = self._run + 1 if step == self.step else 1
            self.step, self._mark, self.still_for = step, position, 0.0

        sense = float(self.step)
        if self.still_for > _STILL_TIME:  # static friction takes up whatever it can
            sense = min(max((duty - self.load) / max(self.friction, 1e-3), -STICTION), STICTION)
        weight = -math.expm1(-(_NOISY_BANDWIDTH if noise else _BANDWIDTH) * elapsed)
        duties, senses, speeds = self._filters
        before, speed = speeds.value, speeds.add(velocity / self.free_speed, weight)
        acceleration = (speed - before) / elapsed
        if self._freewheels:  # the share of the time in which it is open brakes nothing
            duty += (1 - abs(duty)) * velocity / self.free_speed
        duties.add(duty, weight)
        senses.add(sense, weight)
        for index, (drift, spread) in enumerate(zip(self._drifts, self._spreads, strict=True)):
            if self._covariance[index][index] < spread**2:
                self._covariance[index][index] += drift**2 * elapsed
        if self.is_back_driven:
            self._covariance[0][0] += (self._load_slope * speed) ** 2 * elapsed
        if has_stepped and learn and self._run >= self._least_run:
            self._update([1.0, senses.value, acceleration, speed], duties.value)
            fading = math.exp(-abs(speed) * elapsed / _WORST_CASE_MEMORY)
            self.heaviest = max(abs(self.load), self.heaviest * fading)
            self.longest_lag = max(self.lag, self.longest_lag * fading)

    def bridge_duty(self, duty: float, velocity: float) -> float:
        """The duty that gives this bridge the torque that `duty` gives one that brakes."""
        if not self._freewheels:
            return duty
        speed = min(max(velocity / self.free_speed, -0.9), 0.9)
        torque = duty - speed
        return torque / (1 - (speed if torque > 0 else -speed))

    def _update(self, factors: list[float], duty: float) -> None:
        links = [_dot(row, factors) for row in self._covariance]
        variance = _dot(links, factors) + _MISFIT**2
        surprise = (duty - _dot(self._values, factors)) / variance
        for index, link in enumerate(links):
            value = self._values[index] + link * surprise
            self._values[index] = min(max(value, self._lowest[index]), self._highest[index])
            row = self._covariance[index]
            row[:] = [it - link * other / variance for it, other in zip(row, links, strict=True)]


def _dot(a: list[float], b: list[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
