"""The sensor and output state that a servo is given at each step."""

import math
from dataclasses import dataclass

from mouse_arm.messages.lease import LONGEST_LEASE, Lease, MotorOutput

# A joint that still counts this long after its coast should have ended is only trembling on an
# edge: the supervisor has stopped one that moves by then.
_LONGEST_CHATTER = 1.0  # s


@dataclass(frozen=True)
class Reading:
    """One motor's latest counts and latest outputs, which need not be from the same time."""

    epoch: int
    time: float  # of the counts
    output: MotorOutput
    total: int = 0
    edge_time: float = 0.0  # 0 for a sensor that makes no edges
    position: float = 0.0  # the total, less its noise
    velocity: float = 0.0
    limits: tuple[float, float] = (-math.inf, math.inf)  # totals; unknown until it is referenced
    noise: float = 0.0  # the measured standard deviation of `total`; 0 unless it is a potentiometer
    tolerance: float = 0.0  # counts: the rig's, or else the default for that noise
    lost: int = 0  # a bound on how far the total may be off

    def lease(
        self, drive_id: int, effort: float, cutoff: int | None = None, pulse: float = 0.0
    ) -> Lease:
        """A lease with the latest deadline that these counts allow."""
        deadline = self.time + LONGEST_LEASE
        return Lease(self.output.motor, drive_id, effort, self.epoch, deadline, cutoff, pulse)

    def has_ended(self, drive_id: int) -> bool:
        latest = self.output.drive_id
        return latest > drive_id or (latest == drive_id and not self.output.active)

    def is_at_rest(self, rest_time: float, chatter: float = _LONGEST_CHATTER) -> bool:
        opened_at = self.output.opened_at
        last_motion = min(self.edge_time, opened_at + 2 * rest_time + chatter)
        return not self.output.active and self.time - max(last_motion, opened_at) >= rest_time
