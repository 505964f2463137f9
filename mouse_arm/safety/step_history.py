"""How a PWM joint has been moving, and on what duty. In counts, seconds and shares of full duty.

A step is the least motion that is no noise: one count of an encoder.
"""

import math

from mouse_arm.rig.drivetrain import Axis

MEMORY = 0.1  # s, of the mean speed
STEADY_STEPS = 3  # in one direction

_NOISE_SMOOTHING = 0.03  # s for each count of noise
_NOISY_STEP = 2.5  # standard deviations
_DUTY_SMOOTHING = 0.03  # s
_FADING = 0.02  # duty a second, by which the duty that moved a slow joint is forgotten
_PAUSES = (1.5, 12.0)  # s: the shortest and the longest that end a motion
_MOST_PLAY = 3.5  # times the backlash in the rig


class StepHistory:
    def __init__(self, axis: Axis) -> None:
        self._motor = motor = axis.require_motor()
        self.free_speed = motor.speed / axis.sensor.scale / (1 - motor.dead_band)
        self.backlash = motor.backlash / axis.sensor.scale
        self.position = 0.0  # the total, less its noise
        self.still_for = math.inf  # s since the last step
        self.direction = 0  # of the last step
        self.run = 0  # the steps of the present motion, all in that direction
        self.run_time = 0.0  # s that they took
        self.pause = _PAUSES[0]  # s without a step, after which that motion has ended
        self.speed = self.speed_before = self.mean_speed = 0.0  # at the last two steps, and of late
        self.step_duty = 0.0  # at the last step
        self.moving_duty = 0.0  # the most of late along the motion, less what the speed took
        self.frictions = dict.fromkeys((1, -1), motor.dead_band)  # its mean, by direction
        self._mark, self._mark_before = 0.0, math.nan  # the positions of the last two steps
        self._duty = 0.0  # smoothed
        self._extremes = [0.0, 0.0]  # of that, since the last step
        self._last_needed = 0.0
        self._engaged = 0  # the direction in which the motor is known to have crossed its play
        self._retreat = 0.0  # counts by which it may have backed off since

    def is_slow(self, speed: float) -> bool:
        return abs(speed) < 0.1 * self.free_speed

    def play_ahead(self, direction: int) -> float:
        """The counts that the motor may turn this way before the joint must follow."""
        most = _MOST_PLAY * self.backlash
        return min(self._retreat, most) if direction == self._engaged else most

    def jump_to(self, total: int) -> None:
        """Take this position without counting a step."""
        self.position = self._mark = total

    def add(self, total: int, duty: float, elapsed: float, noise: float) -> bool:
        """Take a sample, and return whether the joint has made progress."""
        smoothing = -math.expm1(-elapsed / (_NOISE_SMOOTHING * noise)) if noise else 1.0
        self.position += smoothing * (total - self.position)
        self.still_for += elapsed
        backing = -duty * self._engaged - self._motor.dead_band / 2
        self._retreat += 2 * max(backing, 0.0) * self.free_speed * elapsed
        self._duty -= math.expm1(-elapsed / _DUTY_SMOOTHING) * (duty - self._duty)
        self._extremes = [min(self._extremes[0], self._duty), max(self._extremes[1], self._duty)]
        if abs(self.position - self._mark) < max(1.0, _NOISY_STEP * noise):
            return False
        # With A or B dead, an encoder only toggles between two counts.
        is_progress = self.position != self._mark_before
        interval = max(self.still_for, 1e-3)
        self._count_step(interval)
        self._learn_duty(interval, is_filtered=bool(noise))
        self._mark_before, self._mark = self._mark, self.position
        self.still_for, self.step_duty, self._extremes = 0.0, self._duty, [self._duty] * 2
        return is_progress

    def _count_step(self, interval: float) -> None:
        direction = 1 if self.position > self._mark else -1
        goes_on = self.run and direction == self.direction and interval < self.pause
        self.run, self.run_time = (self.run + 1, self.run_time + interval) if goes_on else (1, 0.0)
        self.direction = direction
        usual_interval = self.run_time / (self.run - 1) if goes_on else interval
        self.pause = min(max(4 * usual_interval, _PAUSES[0]), _PAUSES[1])
        self.speed_before, self.speed = self.speed, (self.position - self._mark) / interval
        self.mean_speed -= math.expm1(-interval / MEMORY) * (self.speed - self.mean_speed)

    def _learn_duty(self, interval: float, is_filtered: bool) -> None:
        direction, share = self.direction, abs(self.speed) / self.free_speed
        peak = direction * self._extremes[direction > 0]
        if self.run > 1 and peak > 0:
            self._engaged, self._retreat = direction, 0.0
        latest = peak - (abs(peak) if self._motor.bridge.freewheels else 1.0) * share
        # A filtered position makes one late step after a fault, which must teach nothing.
        needed = self._last_needed if is_filtered and self.run > 1 else latest
        self._last_needed = latest
        if self.run > STEADY_STEPS and share > 0.1:
            weight = -math.expm1(-interval / MEMORY) / 2
            self.frictions[direction] += weight * (needed - self.frictions[direction])
        faded = self.moving_duty - interval * (_FADING + 3 * share)
        self.moving_duty = max(needed, faded) if self.run > 1 else needed
