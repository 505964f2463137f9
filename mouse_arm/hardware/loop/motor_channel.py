"""One motor's two relays, or its H-bridge: its leases, its interlock and its dead time."""

import math
from collections.abc import Collection
from dataclasses import replace

from mouse_arm.hardware.pinout import Motor
from mouse_arm.messages.lease import LONGEST_LEASE, Lease, MotorOutput
from mouse_arm.sensing.quadrature import StepCounter, XorCounter


class MotorChannel:
    """Runs one drive at a time.

    The interlock is the type of `closed`: one number, which cannot name both relays.
    """

    def __init__(self, name: str, motor: Motor, counter: StepCounter | None) -> None:
        self.name = name
        self.closed = 0  # 1 forward, -1 reverse, 0 both open
        self.drive: Lease | None = None
        self.bridge = motor.bridge
        self._counter = counter
        self._rest_time = motor.rest_time
        self._drive_id = 0
        self._last_direction = 0
        self._closures = 0
        self._closed_at = 0.0
        self._opened_at = 0.0
        self._opened_total = 0

    @property
    def duty(self) -> float:
        if not self.closed or not self.drive:
            return 0.0
        return 1.0 if self.bridge.pwm is None else abs(self.drive.effort)

    def accept(self, lease: Lease, now: float) -> None:
        """Begin, renew or end a drive. `step` then sets the relays."""
        if lease.cutoff is not None and self._counter is None:
            return  # nothing here could end it where its sender expects
        if lease.drive_id > self._drive_id:
            self.end(now)
            self._drive_id = lease.drive_id
        elif not self.drive or lease.drive_id != self._drive_id:
            return
        elif lease.effort * self.drive.effort <= 0:
            self.end(now)
            return
        elif lease.deadline < self.drive.deadline:
            return  # overtaken by a later renewal
        if lease.effort != 0:
            self.drive = replace(lease, deadline=min(lease.deadline, now + LONGEST_LEASE))

    def step(self, now: float, pressed: Collection[str]) -> bool:
        """Close or open the relay as the drive asks. False if its lease has run out."""
        drive = self.drive
        if drive is None:
            return True
        direction = 1 if drive.effort > 0 else -1
        if (
            self._is_cut_off(drive, direction)
            or now >= self._pulse_end(drive)
            or drive.until_switch in pressed
        ):
            self.end(now)
        elif now >= drive.deadline:
            self.end(now)
            return False
        elif not self.closed and now >= self._may_close_at(direction):
            self.closed = self._last_direction = direction
            self._closed_at = now
            self._closures += 1
        return True

    def end(self, now: float) -> None:
        """Opens the relay and finishes the drive, whose id cannot be used again."""
        self.drive = None
        if self.closed:
            self.closed = 0
            self._opened_at = now
            self._opened_total = self._counter.total if self._counter else 0

    def next_due(self) -> float:
        """The time at which `step` must next run, if no edge comes first."""
        if self.drive is None:
            return math.inf
        if self.closed:
            return min(self.drive.deadline, self._pulse_end(self.drive))
        return min(self.drive.deadline, self._may_close_at(1 if self.drive.effort > 0 else -1))

    def moving_direction(self, now: float) -> int:
        """The direction last driven while the joint runs or coasts; 0 once it is at rest."""
        return self._last_direction if self.closed or now < self._rest_at() else 0

    def levels(self) -> int:
        """This motor's two pins, as bits by pin number."""
        bridge = self.bridge
        forward = (self.closed == 1) != bridge.active_low
        reverse = (self.closed == -1) != bridge.active_low
        return forward << bridge.forward | reverse << bridge.reverse

    def output(self) -> MotorOutput:
        return MotorOutput(
            self.name,
            forward=self.closed == 1,
            reverse=self.closed == -1,
            closures=self._closures,
            drive_id=self._drive_id,
            active=self.drive is not None,
            closed_at=self._closed_at,
            opened_at=self._opened_at,
            opened_total=self._opened_total,
            duty=self.duty,
        )

    def _is_cut_off(self, drive: Lease, direction: int) -> bool:
        if drive.cutoff is None or self._counter is None:
            return False
        return (self._counter.total - drive.cutoff) * direction >= 0

    def _pulse_end(self, drive: Lease) -> float:
        return self._closed_at + drive.pulse if self.closed and drive.pulse > 0 else math.inf

    def _may_close_at(self, direction: int) -> float:
        if self._last_direction in (0, direction):
            return 0.0
        after_dead_time = self._opened_at + self.bridge.dead_time
        if isinstance(self._counter, XorCounter):
            # Until the joint is at rest, its coasting edges would be given the new sign.
            return max(after_dead_time, self._rest_at())
        return after_dead_time

    def _rest_at(self) -> float:
        last_edge = self._counter.edge_time if self._counter else 0.0
        return max(self._opened_at, last_edge) + self._rest_time
