"""Drives a motor open loop until its lease ends the drive, for gripping and homing."""

from dataclasses import dataclass, replace

from mouse_arm.control.servos.reading import Reading
from mouse_arm.messages.lease import Lease


@dataclass(frozen=True)
class Push:
    """An open-loop drive's effort and end conditions, as in `Lease`."""

    effort: float
    cutoff: int | None = None
    pulse: float = 0.0
    until_switch: str = ""
    until_stall: bool = False


class Pusher:
    """Runs one `Push` at a time, and is `busy` until the motor is at rest again."""

    def __init__(self, rest_time: float) -> None:
        self._rest_time = rest_time
        self.ended_at = 0  # the total at which the last drive ended
        self._push: Push | None = None
        self._drive_id = 0  # 0 until the drive has begun

    @property
    def busy(self) -> bool:
        return self._push is not None

    def push(self, push: Push) -> None:
        self._push, self._drive_id = push, 0

    def halt(self) -> None:
        self._push = Push(0.0) if self._push and self._drive_id else None

    def step(self, reading: Reading) -> Lease | None:
        if (push := self._push) is None:
            return None
        self._drive_id = self._drive_id or reading.output.drive_id + 1
        if not reading.has_ended(self._drive_id):
            lease = reading.lease(self._drive_id, push.effort, push.cutoff, push.pulse)
            return replace(lease, until_switch=push.until_switch, until_stall=push.until_stall)
        if reading.is_at_rest(self._rest_time):
            self._push, self.ended_at = None, reading.output.opened_total
        return None
