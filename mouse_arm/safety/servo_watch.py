"""Tells apart the faults of a joint on an H-bridge. In counts, seconds and shares of full duty."""

import math

from mouse_arm.hardware.pinout import LARGEST_READING
from mouse_arm.messages.lease import MotorOutput
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.safety.stall import FULL_DUTY, StallDetector
from mouse_arm.safety.step_history import MEMORY, StepHistory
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

_STIRRING_TIME = 0.5  # s for which a motion disturbs the other joints
_PROOF_OF_REST = 1.5  # s of standing undriven, which show that a joint holds no load
_LONGEST_COAST = 2.5  # rest times
_CATCH_TIME = 0.15  # s that a servo may take to catch a joint that slips
_LONGEST_BRAKING = 0.4  # s against full power
_LONGEST_GAINING = 0.08  # the same, while the joint gains speed
_RAIL = 2  # readings from either end, where a potentiometer with a broken wire lies
_FASTEST = 3.0  # of the nominal speed, for a joint that falls or is pushed


class ServoWatch:
    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._motor = axis.require_motor()
        self._history = StepHistory(axis)
        self._stall = StallDetector(axis, self._history)
        self._meter = NoiseMeter() if axis.sensor.absolute else None
        self._last: tuple[float, int] | None = None
        self._rests_undriven = True  # whether its motor was off when it last stood for long
        self._railed = False
        self._heat = 0.0  # the mean square of the holding duty
        self.reset()

    @property
    def stirring(self) -> float:
        """How fast the joint has moved of late, in rad/s or m/s, which disturbs the others."""
        fading = math.exp(-self._history.still_for / _STIRRING_TIME)
        return abs(self._history.mean_speed) * self._axis.sensor.scale * fading

    def reset(self) -> None:
        """Start again, after the stop latch is cleared. The motor is as hot as it was."""
        self._stall.restart()
        self._history.run, self._opposed_for = 0, 0.0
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
        history = self._history
        if self._last is None:
            history.jump_to(total)
        (before, last_total), self._last = self._last or (time, total), (time, total)
        elapsed, duty = time - before, output.duty * (output.forward - output.reverse)
        if self._meter:
            self._meter.update(time, total)
            if self._is_off_range(total, last_total, elapsed):
                history.jump_to(total)  # a jump is no motion
                self._rest = None
                return OFF_RANGE
        is_starting = duty and output.closed_at > before - 0.1
        if is_starting and history.still_for > 3 * self._motor.rest_time:
            self._start = self._start or (output.closed_at, history.position)
        if history.add(total, duty, elapsed, self._noise):
            self._stall.restart()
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
        if self._stall.has_stalled(
            duty,
            elapsed,
            self._noise,
            disturbance=disturbance,
            holds_no_load=self._rests_undriven,
            seeks_stall=seeks_stall,
        ):
            was_straining = history.step_duty * duty > 0.6 and history.is_slow(history.mean_speed)
            return STALLED_BY_LOAD if was_straining and history.still_for > MEMORY else SILENT
        return None

    @property
    def _noise(self) -> float:
        return self._meter.noise if self._meter else 0.0

    @property
    def _threshold(self) -> float:
        """Counts of motion that are no symptom."""
        return self._axis.overtravel + 2 * self._noise + self._history.backlash

    def _starts_the_wrong_way(self, duty: float, output: MotorOutput) -> bool:
        """Judged on a drive from rest, and only until one has gone the right way."""
        if self._direction_is_proven or not self._start or self._start[0] != output.closed_at:
            self._start = None
            return False
        progress = math.copysign(1, duty) * (self._history.position - self._start[1])
        least = self._axis.overtravel + 2 * self._noise
        self._direction_is_proven = progress > least
        return progress < -least

    def _is_overpowered(self, duty: float, elapsed: float) -> bool:
        """Whether the joint goes against full power, for longer than braking takes or faster."""
        history = self._history
        if abs(duty) < FULL_DUTY or duty * history.direction >= 0 or history.run < 2:
            self._opposed_for = 0.0
        elif history.still_for < MEMORY:
            self._opposed_for += elapsed
            gain = history.direction * (history.speed - history.mean_speed)
            is_gaining = gain > 0 and not history.is_slow(gain) and not history.backlash
            return self._opposed_for > (_LONGEST_GAINING if is_gaining else _LONGEST_BRAKING)
        return False

    def _is_too_hot(self, duty: float, elapsed: float) -> bool:
        """A first-order model of the winding's temperature, while the motor nearly stands."""
        history = self._history
        is_holding = history.still_for > MEMORY or history.is_slow(history.mean_speed)
        power = duty**2 if is_holding else 0.0
        self._heat -= math.expm1(-elapsed / self._motor.thermal_time) * (power - self._heat)
        return min(self._heat, power) > self._motor.hold_limit**2

    def _note_rest(self, time: float, output: MotorOutput) -> None:
        """A joint that makes a step with its motor long off will be held, and stand under power."""
        if time > output.opened_at + self._motor.rest_time:
            self._rests_undriven = self._history.still_for > 0 and (
                self._rests_undriven or self._history.still_for > _PROOF_OF_REST
            )

    def _is_sinking(self, time: float, output: MotorOutput, leased: bool) -> bool:
        """Whether the joint moves with its motor off, and no servo catches it."""
        if leased or time < output.opened_at + _LONGEST_COAST * self._motor.rest_time:
            return False
        if self._rest is None or self._rest[0] != output.opened_at:
            self._rest, self._slipped_at = (output.opened_at, self._history.position), math.inf
        if abs(self._history.position - self._rest[1]) > self._threshold:
            self._slipped_at = min(self._slipped_at, time)
        return time > self._slipped_at + _CATCH_TIME

    def _is_off_range(self, total: int, last_total: int, elapsed: float) -> bool:
        """Whether a potentiometer jumps, or reads a supply rail after a jump or past the limits."""
        axis = self._axis
        free = (
            _FASTEST * self._history.free_speed * elapsed + self._history.backlash + 7 * self._noise
        )
        jumped = abs(total - last_total) > free + axis.overtravel
        lower, upper = (axis.total(it) + axis.sensor.zero for it in axis.joint.limits)
        outside = max(lower - total, total - upper) > axis.overtravel + 4 * (self._noise - 1)
        at_rail = not _RAIL < total < LARGEST_READING - _RAIL
        self._railed = at_rail and (jumped or outside or self._railed)
        return jumped or self._railed
