"""Finds a PWM joint that is driven and does not count. In counts, seconds and shares of full duty.

A joint that stands under power may be holding a load, or stuck in friction, so standing is no fault
in itself. It is one when the duty has risen so far past what last moved the joint that the joint
should have gone some way.
"""

import math
from typing import NamedTuple

from mouse_arm.rig.drivetrain import Axis
from mouse_arm.safety.step_history import MEMORY, STEADY_STEPS, StepHistory

FULL_DUTY = 0.95

_UNSEEN_TRAVEL = {True: math.radians(4.5), False: 0.0045}  # rad or m, by whether it is revolute
_UNSEEN_TIME = 0.08  # s at the free speed, if that travel is shorter
_LONGEST_SAMPLE = 0.05  # s that a late sample counts for, since the duty in between is not known

# In mid-motion:
_STEADY_TIME = 0.4  # s of motion that show which duty moves the joint
_SUDDEN = 0.2  # of the free speed, from which no load stops a joint at once
_STICTION = 0.02  # duty
_LONGEST_LAG = 0.4  # s: with heavy links, slowing down hides this much friction
_COUPLING = 0.1  # duty, for each rad/s or m/s of the other joints
_MOVING_TIME = 0.03  # s

# From rest:
_UNKNOWN_LOAD = 0.75  # duty that a start may need beyond the last that moved the joint
_LOAD_MARGIN = 0.15  # the same for a slow joint that holds no load, beyond its mean friction
_STARTING_TIME = 0.08  # s, beyond the spin-up
_RECOIL = 0.35  # s more, while other joints move at 1 rad/s or m/s

# At a constant duty:
_HOLDING_MARGIN = 0.3  # by which a hold may exceed the last step's duty and the dead band
_CONSTANT_TIME = 1.5  # s


class _Rule(NamedTuple):
    excess: float  # of the duty, over that at which the joint must move
    share: float  # of the free speed, at which it then should
    least_time: float
    most_travel: float


class StallDetector:
    """Three rules each add up the time and the travel for which the joint should have moved."""

    def __init__(self, axis: Axis, history: StepHistory) -> None:
        self._axis = axis
        self._motor = axis.require_motor()
        self._history = history
        self._direction = 0  # of the last drive
        self.restart()

    def restart(self) -> None:
        self._travels, self._times = [0.0] * 3, [0.0] * 3

    def has_stalled(
        self,
        duty: float,
        elapsed: float,
        noise: float,
        *,
        disturbance: float,
        holds_no_load: bool,
        seeks_stall: bool,
    ) -> bool:
        """Take a sample in which the motor is driven. `disturbance` is the other joints' speed."""
        history, motor, direction = self._history, self._motor, 1 if duty > 0 else -1
        if direction != self._direction:
            self._direction = direction
            self.restart()
        travel = _UNSEEN_TRAVEL[self._axis.joint.revolute] / self._axis.sensor.scale
        travel = max(min(travel, _UNSEEN_TIME * history.free_speed), 5.0, 2 + 7 * noise)
        travel_with_play = travel + history.play_ahead(direction)
        known, friction = max(direction * history.step_duty, 0.0), history.frictions[direction]

        starting = abs(duty) - min(known + _UNKNOWN_LOAD, FULL_DUTY)
        share = abs(duty) - motor.dead_band
        if seeks_stall:  # the drive toward an end stop expects one
            starting = share
        elif holds_no_load and travel > _UNSEEN_TIME / 2 * history.free_speed:
            # So slow a joint has time to break away within that travel.
            starting = abs(duty) - min(friction + _LOAD_MARGIN, _UNKNOWN_LOAD)
            share = starting / (abs(duty) if motor.bridge.freewheels else 1.0)
        starting_time = _STARTING_TIME + motor.spin_up + _RECOIL * min(disturbance, 1.0)
        moving = self._excess_in_motion(duty, disturbance)
        # A servo would raise a duty that moves nothing, but another commander may not.
        constant = abs(duty) - known - motor.dead_band - _HOLDING_MARGIN
        rules = (
            _Rule(moving, moving, _MOVING_TIME + 0.1 * noise, travel),
            _Rule(starting, share, starting_time, travel_with_play),
            _Rule(constant, share, _CONSTANT_TIME, travel_with_play),
        )

        elapsed = min(elapsed, _LONGEST_SAMPLE)
        for index, rule in enumerate(rules):
            # The pause between two pulses counts against the travel, as friction does.
            speed = rule.share if rule.excess > 0 else min(abs(duty) - friction, 0.0)
            gone = max(self._travels[index] + speed * history.free_speed * elapsed, 0.0)
            self._travels[index] = gone
            self._times[index] += elapsed * (rule.excess > 0)
            if self._times[index] > rule.least_time and gone > rule.most_travel:
                return True
        return False

    def _excess_in_motion(self, duty: float, disturbance: float) -> float:
        """How far the duty is past what has been moving the joint, or 0 if that is not known."""
        history, way = self._history, self._history.direction
        is_pressing_on = way * (duty - history.step_duty) > -_STICTION
        if history.still_for > history.pause or not is_pressing_on or history.play_ahead(way):
            return 0.0
        excess = way * duty - history.moving_duty - _STICTION
        if min(way * history.speed_before, way * history.mean_speed) > _SUDDEN * history.free_speed:
            return excess
        if history.run < STEADY_STEPS or history.run_time < _STEADY_TIME:
            return 0.0
        slowing = max(way * (history.mean_speed - history.speed), 0.0) / MEMORY
        return excess - _LONGEST_LAG * slowing / history.free_speed - _COUPLING * disturbance
