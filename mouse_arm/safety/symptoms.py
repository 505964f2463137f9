"""Detects a joint's stall, runaway or reversed sensor. In counts, on the device's clock."""

import math
from dataclasses import dataclass

from mouse_arm.hardware.pinout import LARGEST_READING
from mouse_arm.messages.lease import MotorOutput
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.safety.runaway import Swing
from mouse_arm.sensing.ringing import RingingWatch

_STALL_TIME = 0.12  # s of drive without a count, beyond the spin-up
_SLOWEST = 0.4  # of the expected speed: what even a heavily loaded joint makes
_DEAD_BAND_MARGIN = 0.1  # of full duty
_LONGEST_COAST = 2.5  # rest times
_RAIL = 2  # readings from either end, where a potentiometer with a broken wire lies
_FASTEST = 3.0  # of the nominal speed, for a joint that falls or is pushed


@dataclass(frozen=True)
class Symptom:
    text: str  # what follows the joint's name
    loses_reference: bool  # whether the position can no longer be trusted


STALLED = Symptom(
    "is driven but does not count. Its sensor is blind, it is jammed, a relay does not close, "
    "or its motor has no power",
    loses_reference=True,
)
WRONG_WAY = Symptom(
    "counts the wrong way. The wires of its motor or of its sensor are swapped",
    loses_reference=True,
)
RUNAWAY = Symptom(
    "moves while it is not driven. If a relay has welded, cut motor power now. "
    'Otherwise it was pushed, it sags, or its "coast" in the rig is far too short',
    loses_reference=False,
)
OFF_RANGE = Symptom(
    "has a potentiometer that jumps or reads off its range. Check its three wires",
    loses_reference=True,
)


class JointWatch:
    def __init__(self, axis: Axis, ringing: RingingWatch | None = None) -> None:
        self._axis = axis
        self._motor = motor = axis.require_motor()
        self._speed = motor.speed / axis.sensor.scale
        self._backlash = motor.backlash / axis.sensor.scale
        self._noise = 2 * axis.sensor.noise  # from its lowest to its highest
        self._threshold = axis.overtravel + self._noise + self._backlash  # less is no symptom
        self._last: tuple[float, int] | None = None
        self._railed = False
        self._direction = 0
        self._mark = 0  # the total when it last made progress
        self._driven = self._expected = 0.0  # seconds and counts since then
        self._best = (0.0, 0)  # of the drive that closed then: the farthest that it came
        self._swing = Swing(self._speed, ringing)
        self._runs_away_until = -math.inf

    def reset(self) -> None:
        """Restart stall and runaway detection, after the stop latch is cleared."""
        self._direction = 0
        if self._last:
            self._swing.restart(self._last[1])

    def inspect(self, time: float, total: int, output: MotorOutput, leased: bool) -> Symptom | None:
        """Check one sample. With `leased`, a new lease may run before `output` shows it."""
        (before, last_total), self._last = self._last or (time, total), (time, total)
        if self._axis.sensor.absolute and self._is_off_range(total, last_total, time - before):
            self._swing.restart(total)  # a jump is no motion
            return OFF_RANGE
        if direction := output.forward - output.reverse:
            if self._goes_the_wrong_way(total, last_total, direction, output):
                return WRONG_WAY
            if self._makes_progress(total, last_total, direction):
                return None
            return STALLED if self._has_stalled(before, time, output) else None
        if leased or time < output.opened_at + _LONGEST_COAST * self._motor.rest_time:
            self._swing.follow_coast(time, total, output)
            return None
        return RUNAWAY if self._runs_away(time, total, output) else None

    def _runs_away(self, time: float, total: int, output: MotorOutput) -> bool:
        """Whether an undriven joint moves. Stays true until it has stood still for a while."""
        if self._swing.excess(time, total, output) > self._threshold:
            self._swing.restart(total)
            self._runs_away_until = time + _STALL_TIME + self._threshold / (_SLOWEST * self._speed)
        return time < self._runs_away_until

    def _is_off_range(self, total: int, last_total: int, elapsed: float) -> bool:
        """Whether a potentiometer jumps, or reads a supply rail after a jump or past the limits."""
        free = _FASTEST * self._speed * elapsed + self._backlash + self._noise
        jumped = abs(total - last_total) > free + self._axis.overtravel
        lower, upper = (
            self._axis.total(it) + self._axis.sensor.zero for it in self._axis.joint.limits
        )
        outside = max(lower - total, total - upper) > self._axis.overtravel
        at_rail = not _RAIL < total < LARGEST_READING - _RAIL
        self._railed = at_rail and (jumped or outside or self._railed)
        return jumped or self._railed

    def _goes_the_wrong_way(
        self, total: int, last_total: int, direction: int, output: MotorOutput
    ) -> bool:
        closed_at, best = self._best
        best = max(
            best if closed_at == output.closed_at else last_total * direction, total * direction
        )
        self._best = (output.closed_at, best)
        allowed = self._threshold
        if output.closed_at - output.opened_at < self._motor.rest_time:  # it may still be coasting
            allowed += self._speed * max(self._motor.coast, self._motor.spin_up)
        return best - total * direction > allowed

    def _makes_progress(self, total: int, last_total: int, direction: int) -> bool:
        if direction != self._direction:
            self._direction, self._mark = direction, last_total
            self._driven, self._expected = 0.0, -self._backlash / _SLOWEST
        if abs(total - self._mark) <= self._noise:
            return False
        # Noise, or the last of a coast the other way, leaves the backlash still to be crossed.
        has_crossed = not self._noise and (total - self._mark) * direction > 0
        self._mark, self._driven = total, 0.0
        self._expected = 0.0 if has_crossed else min(self._expected, 0.0)
        return True

    def _has_stalled(self, before: float, time: float, output: MotorOutput) -> bool:
        """Whether a driven joint has stopped counting. Short pulses add up to one drive."""
        dead_band = 0.0 if self._motor.on_relays else self._motor.dead_band + _DEAD_BAND_MARGIN
        elapsed = time - max(before, output.closed_at + self._motor.bridge.close_delay)
        if elapsed > 0 and output.duty > dead_band:
            self._driven += elapsed
            self._expected += elapsed * self._speed * (output.duty - dead_band) / (1 - dead_band)
        return (
            self._driven > _STALL_TIME + self._motor.spin_up
            and _SLOWEST * self._expected > 2 + self._noise
        )
