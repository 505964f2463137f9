"""Detects a stall, a runaway or a reversed sensor on relays. In counts, on the device's clock."""

import math
from dataclasses import dataclass

from mouse_arm.messages.lease import MotorOutput
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.safety.runaway import Swing
from mouse_arm.sensing.ringing import RingingWatch

_STALL_TIME = 0.12  # s of drive without a count, beyond the spin-up
_SLOWEST = 0.4  # of the expected speed: what even a heavily loaded joint makes
_LONGEST_COAST = 2.5  # rest times


@dataclass(frozen=True)
class Symptom:
    text: str  # what follows the joint's name
    loses_reference: bool  # whether the position can no longer be trusted


STALLED = Symptom(
    "is driven but does not count. Its sensor is blind or has a dead line, it is jammed, a relay "
    "does not close, or its motor has no power",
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


class JointWatch:
    def __init__(self, axis: Axis, ringing: RingingWatch | None = None) -> None:
        self._axis = axis
        self._motor = motor = axis.require_motor()
        self._speed = motor.speed / axis.sensor.scale
        self._threshold = axis.overtravel  # less motion is no symptom
        self._last: tuple[float, int] | None = None
        self._direction = 0
        self._marks = (0, 0)  # the totals at which it last made progress, the later one last
        self._driven = 0.0  # s since then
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

    def _goes_the_wrong_way(
        self, total: int, last_total: int, direction: int, output: MotorOutput
    ) -> bool:
        closed_at, best = self._best
        best = max(
            best if closed_at == output.closed_at else last_total * direction, total * direction
        )
        self._best = (output.closed_at, best)
        allowed: float = self._threshold
        if output.closed_at - output.opened_at < self._motor.rest_time:  # it may still be coasting
            allowed += self._speed * max(self._motor.coast, self._motor.spin_up)
        return best - total * direction > allowed

    def _makes_progress(self, total: int, last_total: int, direction: int) -> bool:
        """Whether the count goes on. With one of A and B dead, it only flips between two totals."""
        if direction != self._direction:
            self._direction, self._marks = direction, (last_total, last_total)
            self._driven = 0.0
        if total in self._marks:
            return False
        self._marks, self._driven = (self._marks[1], total), 0.0
        return True

    def _has_stalled(self, before: float, time: float, output: MotorOutput) -> bool:
        """Whether a driven joint has stopped counting. Short pulses add up to one drive."""
        closed_at = output.closed_at + self._motor.bridge.close_delay
        self._driven += max(0.0, time - max(before, closed_at))
        is_overdue = _SLOWEST * self._speed * self._driven > 2
        return is_overdue and self._driven > _STALL_TIME + self._motor.spin_up
