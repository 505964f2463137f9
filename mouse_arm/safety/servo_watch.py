"""Tells apart the faults of a joint on an H-bridge. In counts, seconds and shares of full duty.

A joint that stands under power may be holding a load, or stuck in friction, so standing is no fault
in itself. It is one when the duty has risen so far past what last moved the joint that the joint
should have gone some way.
"""

import math

from mouse_arm.hardware.pinout import LARGEST_READING
from mouse_arm.messages.lease import MotorOutput
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.safety.symptoms import Symptom
from mouse_arm.sensing.potentiometer import NoiseMeter

SILENT = Symptom(
    "is driven but does not count. Its sensor is blind or has a dead line, "
    "it is jammed or overloaded, or its bridge has no power",
    loses_reference=True,
)
# A stall leaves no proof that the sensor still works, so the reference goes.
STALLED_BY_LOAD = Symptom(
    "is overloaded: it slowed down under rising power, and now stands. "
    "Lighten its load, and check its supply",
    loses_reference=True,
)
OVERPOWERED = Symptom(
    "is overloaded: it moves against the full power of its motor. Lighten its load. "
    "If it has none, the wires of its motor or of its sensor are swapped",
    loses_reference=False,
)
OVERHEATED = Symptom(
    'is overloaded: it has held with more power than its "hold_limit" for too long. '
    "Lighten its load, or rest it in another pose, and let the motor cool",
    loses_reference=False,
)
REVERSED = Symptom(
    "counts the wrong way. The wires of its motor or of its sensor are swapped",
    loses_reference=True,
)
SINKING = Symptom(
    "moves while it is not driven. It sinks under its load, or it was pushed. "
    "If its motor runs, its bridge has failed: cut motor power now",
    loses_reference=False,
)
OFF_RANGE = Symptom(
    "has a potentiometer that jumps or reads off its range. Check its three wires",
    loses_reference=True,
)

_FULL = 0.95  # duty
_UNSEEN_TRAVEL = {True: math.radians(4.5), False: 0.0045}  # rad or m, by whether it is revolute
_UNSEEN_TIME = 0.08  # s at the free speed, if that is less
_MEMORY = 0.1  # s, of the duty that moves the joint and of its speed
_DUTY_SMOOTHING = 0.03  # s
_FADING = 0.02  # duty a second, by which the duty that moved a slow joint is forgotten
_PAUSE = 1.5  # s
_STEADY_STEPS, _STEADY_TIME = 3, 0.4  # in one direction; s
_SUDDEN = 0.2  # of the free speed
_STICTION = 0.02  # duty
_LONGEST_LAG = 0.4  # s: with heavy links, slowing down hides this much friction
_COUPLING = 0.1  # duty, for each rad/s or m/s of the other joints
_UNKNOWN_LOAD = 0.75  # duty that a start from rest may need beyond the last that moved it
_STALL_TIME = 0.08  # s of such duty, beyond the spin-up
_LOAD_MARGIN = 0.15  # the same for a slow joint, beyond its mean friction
_RECOIL = 0.35  # s more, while other joints move at 1 rad/s or m/s
_LONGEST_SAMPLE = 0.05  # s that a late sample counts for, since the duty in between is not known
_LEAST_STALL_TIME = 0.03  # s, in mid-motion
_HOLDING_MARGIN = 0.3  # duty by which a hold may exceed the last step's and the dead band
_MOST_PLAY = 3.5  # times the backlash in the rig
_LONGEST_COAST = 2.5  # rest times
_CATCH_TIME = 0.15  # s that a servo may take to catch a joint that slips
_LONGEST_BRAKING = 0.4  # s at full power
_RAIL = 2  # readings from either end, where a potentiometer with a broken wire lies
_FASTEST = 3.0  # of the nominal speed, for a joint that falls or is pushed


class ServoWatch:
    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._motor = motor = axis.require_motor()
        self._free_speed = motor.speed / axis.sensor.scale / (1 - motor.dead_band)
        self._backlash = motor.backlash / axis.sensor.scale
        self._meter = NoiseMeter() if axis.sensor.absolute else None
        self._last: tuple[float, int] | None = None
        self._position = self._mark = 0.0  # now and at the last step, less the noise
        self._mark_before, self._last_needed = math.nan, 0.0
        self._frictions = dict.fromkeys((1, -1), motor.dead_band)  # with any load, by direction
        self._rests_undriven = True  # whether its motor was off when it last stood for long
        self._railed = False
        self._heat = 0.0  # the mean square of the holding duty
        self._step = self._run = 0  # the last step's direction, and how many went that way
        self._run_time = 0.0  # s for which they did
        self._pause = _PAUSE  # s without a step, after which that motion has ended
        self._direction = 0  # of the last drive
        self._retreat = 0.0  # counts by which it may have backed off since
        self._engaged = 0  # the direction in which the motor is known to have crossed its play
        self._still_for = math.inf
        self._duty = 0.0  # smoothed
        self._extremes = [0.0, 0.0]  # of that since the last step
        self._speed = self._speed_before = self._mean_speed = 0.0  # at two steps, and of late
        self._moving_duty = 0.0  # the most of late, along the steps, less what the speed took
        self._step_duty = 0.0  # at the last step
        self.reset()

    @property
    def stirring(self) -> float:
        """How fast the joint has moved of late, in rad/s or m/s, which disturbs the others."""
        return abs(self._mean_speed) * math.exp(-self._still_for / 0.5) * self._axis.sensor.scale

    def reset(self) -> None:
        """Start again, after the stop latch is cleared. The motor is as hot as it was."""
        self._forget_stall()
        self._run, self._opposed_for = 0, 0.0
        self._direction_is_proven = False
        self._start: tuple[float, float] | None = None  # of a drive from rest: when, and where
        self._rest: tuple[float, float] | None = None  # when the motor went off, and where
        self._slipped_at = math.inf

    def inspect(
        self,
        time: float,
        total: int,
        output: MotorOutput,
        leased: bool,
        seeks_stall: bool = False,
        disturbance: float = 0.0,
    ) -> Symptom | None:
        """Check one sample. `disturbance` is the sum of the other joints' `stirring`."""
        if self._last is None:
            self._position = self._mark = total
        (before, last_total), self._last = self._last or (time, total), (time, total)
        elapsed, duty = time - before, output.duty * (output.forward - output.reverse)
        if self._meter:
            self._meter.update(time, total)
            if self._is_off_range(total, last_total, elapsed):
                self._position = self._mark = total  # a jump is no motion
                self._rest = None
                return OFF_RANGE
        if duty and self._still_for > 3 * self._motor.rest_time and output.closed_at > before - 0.1:
            self._start = self._start or (output.closed_at, self._position)
        self._track_motion(total, duty, elapsed)
        if self._is_too_hot(duty, elapsed):
            return OVERHEATED
        if not duty and not leased:
            self._note_rest(time, output)
        if not duty:
            return SINKING if self._is_sinking(time, output, leased) else None
        self._rest, self._slipped_at = None, math.inf
        if self._starts_the_wrong_way(duty, output):
            return REVERSED
        if self._is_overpowered(duty, elapsed):
            return OVERPOWERED
        if self._has_stalled(duty, min(elapsed, _LONGEST_SAMPLE), seeks_stall, disturbance):
            was_straining = self._step_duty * duty > 0.6 and self._is_slow(self._mean_speed)
            return STALLED_BY_LOAD if was_straining and self._still_for > _MEMORY else SILENT
        return None

    @property
    def _noise(self) -> float:
        return self._meter.noise if self._meter else 0.0

    @property
    def _threshold(self) -> float:
        """Counts of motion that are no symptom."""
        return self._axis.overtravel + 2 * self._noise + self._backlash

    def _is_slow(self, speed: float) -> bool:
        return abs(speed) < 0.1 * self._free_speed

    def _track_motion(self, total: int, duty: float, elapsed: float) -> None:
        smoothing = -math.expm1(-elapsed / (0.03 * self._noise)) if self._noise else 1.0
        self._position += smoothing * (total - self._position)
        self._still_for += elapsed
        backing = -duty * self._engaged - self._motor.dead_band / 2
        self._retreat += 2 * max(backing, 0.0) * self._free_speed * elapsed
        self._duty -= math.expm1(-elapsed / _DUTY_SMOOTHING) * (duty - self._duty)
        self._extremes = [min(self._extremes[0], self._duty), max(self._extremes[1], self._duty)]
        if abs(travel := self._position - self._mark) < max(1.0, 2.5 * self._noise):
            return
        step, interval = 1 if travel > 0 else -1, max(self._still_for, 1e-3)
        self._run = self._run + 1 if step == self._step and interval < self._pause else 1
        if self._run > 1 and step * self._extremes[step > 0] > 0:
            self._engaged, self._retreat = step, 0.0
        self._run_time = self._run_time + interval if self._run > 1 else 0.0
        usual = self._run_time / (self._run - 1) if self._run > 1 else min(interval, 2 * _PAUSE)
        self._pause = max(_PAUSE / 2, 4 * usual)
        self._speed_before = self._speed
        self._speed, weight = travel / interval, -math.expm1(-interval / _MEMORY)
        peak, share = step * self._extremes[step > 0], abs(self._speed) / self._free_speed
        needed = peak - (abs(peak) if self._motor.bridge.freewheels else 1.0) * share
        if self._noise and self._run > 1:
            # The filter makes one late step after a fault, which must teach nothing.
            needed, self._last_needed = self._last_needed, needed
        else:
            self._last_needed = needed
        if self._run > _STEADY_STEPS and share > 0.1:
            self._frictions[step] += weight / 2 * (needed - self._frictions[step])
        faded = self._moving_duty - interval * (_FADING + 3 * share)
        self._moving_duty = max(needed, faded) if self._run > 1 else needed
        self._mean_speed += weight * (self._speed - self._mean_speed)
        if self._position != self._mark_before:  # with A or B dead, it toggles between two counts
            self._forget_stall()
        self._mark_before = self._mark
        self._step, self._mark, self._step_duty = step, self._position, self._duty
        self._still_for, self._extremes = 0.0, [self._duty, self._duty]

    def _forget_stall(self) -> None:
        self._unseen = [0.0, 0.0, 0.0]  # counts that it should have gone, by each rule
        self._driven_for = [0.0, 0.0, 0.0]

    def _has_stalled(
        self, duty: float, elapsed: float, seeks_stall: bool, disturbance: float
    ) -> bool:
        """Three rules each set a duty past which the joint must move, and the least time for it."""
        motor, direction = self._motor, 1 if duty > 0 else -1
        if direction != self._direction:
            self._direction = direction
            self._forget_stall()
        # From rest, friction may hide a load, and another joint's start may hold this one back.
        known = max(direction * self._step_duty, 0.0)
        from_rest = abs(duty) - min(known + _UNKNOWN_LOAD, _FULL)
        start_time = _STALL_TIME + motor.spin_up + _RECOIL * min(disturbance, 1.0)
        # A servo would raise a duty that moves nothing, but another commander may not.
        steady = abs(duty) - known - motor.dead_band - _HOLDING_MARGIN
        power = abs(duty) - motor.dead_band
        limit = _UNSEEN_TRAVEL[self._axis.joint.revolute] / self._axis.sensor.scale
        limit = max(min(limit, _UNSEEN_TIME * self._free_speed), 5.0, 2 + 7 * self._noise)
        if self._rests_undriven and limit > _UNSEEN_TIME / 2 * self._free_speed:
            # So slow a joint has time to break away within that travel, and it holds no load.
            from_rest = abs(duty) - min(self._frictions[direction] + _LOAD_MARGIN, _UNKNOWN_LOAD)
            power = from_rest / (abs(duty) if motor.bridge.freewheels else 1.0)
        if seeks_stall:  # the drive toward an end stop expects one
            from_rest = power = abs(duty) - motor.dead_band
        in_motion = self._excess_in_motion(duty, disturbance)

        limit_with_play = limit + self._play_ahead(direction)
        rules = (
            (in_motion, in_motion, _LEAST_STALL_TIME + 0.1 * self._noise, limit),
            (from_rest, power, start_time, limit_with_play),
            (steady, power, _PAUSE, limit_with_play),
        )
        for rule, (excess, share, least_time, most_travel) in enumerate(rules):
            self._driven_for[rule] += elapsed * (excess > 0)
            # The pause between two pulses counts against the travel, as friction does.
            share = share if excess > 0 else min(abs(duty) - self._frictions[direction], 0.0)
            self._unseen[rule] = max(self._unseen[rule] + share * self._free_speed * elapsed, 0.0)
            if self._driven_for[rule] > least_time and self._unseen[rule] > most_travel:
                return True
        return False

    def _play_ahead(self, direction: int) -> float:
        """The counts that the motor may turn this way before the joint must follow."""
        most = _MOST_PLAY * self._backlash
        return min(self._retreat, most) if direction == self._engaged else most

    def _excess_in_motion(self, duty: float, disturbance: float) -> float:
        """How far the duty is past what has been moving the joint, or 0 if that is not known."""
        step = self._step
        is_pressing_on = step * (duty - self._step_duty) > -_STICTION
        if self._still_for > self._pause or not is_pressing_on or self._play_ahead(step):
            return 0.0
        excess = step * duty - self._moving_duty - _STICTION
        if min(step * self._speed_before, step * self._mean_speed) > _SUDDEN * self._free_speed:
            return excess  # no load stops a joint from such a speed at once
        if self._run < _STEADY_STEPS or self._run_time < _STEADY_TIME:
            return 0.0
        slowing = max(step * (self._mean_speed - self._speed), 0.0) / _MEMORY / self._free_speed
        return excess - _LONGEST_LAG * slowing - _COUPLING * disturbance

    def _starts_the_wrong_way(self, duty: float, output: MotorOutput) -> bool:
        """Judged on a drive from rest, and only until one has gone the right way."""
        if self._direction_is_proven or not self._start or self._start[0] != output.closed_at:
            self._start = None
            return False
        progress = math.copysign(1, duty) * (self._position - self._start[1])
        least = self._axis.overtravel + 2 * self._noise
        self._direction_is_proven = progress > least
        return progress < -least

    def _is_overpowered(self, duty: float, elapsed: float) -> bool:
        """Whether the joint goes against full power, for longer than braking takes or faster."""
        if abs(duty) < _FULL or duty * self._step >= 0 or self._run < 2:
            self._opposed_for = 0.0
        elif self._still_for < _MEMORY:
            self._opposed_for += elapsed
            gain = self._step * (self._speed - self._mean_speed)
            is_gaining = gain > 0 and not self._is_slow(gain) and not self._backlash
            return self._opposed_for > (_STALL_TIME if is_gaining else _LONGEST_BRAKING)
        return False

    def _is_too_hot(self, duty: float, elapsed: float) -> bool:
        """A first-order model of the winding's temperature, while the motor nearly stands."""
        is_holding = self._still_for > _MEMORY or self._is_slow(self._mean_speed)
        power = duty**2 if is_holding else 0.0
        self._heat -= math.expm1(-elapsed / self._motor.thermal_time) * (power - self._heat)
        return min(self._heat, power) > self._motor.hold_limit**2

    def _note_rest(self, time: float, output: MotorOutput) -> None:
        """A joint that makes a step with its motor long off will be held, and stand under power."""
        if time > output.opened_at + self._motor.rest_time:
            self._rests_undriven = self._still_for > 0 and (
                self._rests_undriven or self._still_for > _PAUSE
            )

    def _is_sinking(self, time: float, output: MotorOutput, leased: bool) -> bool:
        """Whether the joint moves with its motor off, and no servo catches it."""
        if leased or time < output.opened_at + _LONGEST_COAST * self._motor.rest_time:
            return False
        if self._rest is None or self._rest[0] != output.opened_at:
            self._rest, self._slipped_at = (output.opened_at, self._position), math.inf
        if abs(self._position - self._rest[1]) > self._threshold:
            self._slipped_at = min(self._slipped_at, time)
        return time > self._slipped_at + _CATCH_TIME

    def _is_off_range(self, total: int, last_total: int, elapsed: float) -> bool:
        """Whether a potentiometer jumps, or reads a supply rail after a jump or past the limits."""
        axis = self._axis
        free = _FASTEST * self._free_speed * elapsed + self._backlash + 7 * self._noise
        jumped = abs(total - last_total) > free + axis.overtravel
        lower, upper = (axis.total(it) + axis.sensor.zero for it in axis.joint.limits)
        outside = max(lower - total, total - upper) > axis.overtravel + 4 * (self._noise - 1)
        at_rail = not _RAIL < total < LARGEST_READING - _RAIL
        self._railed = at_rail and (jumped or outside or self._railed)
        return jumped or self._railed
