"""What a servo knows of its motor at one moment."""

from dataclasses import dataclass

from mouse_arm.devices.lease import LONGEST_LEASE, Lease, MotorOutput


@dataclass(frozen=True)
class Reading:
    """The latest counts, and the latest outputs, which may be older or newer than they are."""

    epoch: int
    time: float  # of the counts
    output: MotorOutput
    total: int = 0
    edge_time: float = 0.0

    def lease(
        self, drive_id: int, effort: float, cutoff: int | None = None, pulse: float = 0.0
    ) -> Lease:
        """A lease that lasts as long as these counts allow."""
        deadline = self.time + LONGEST_LEASE
        return Lease(self.output.motor, drive_id, effort, self.epoch, deadline, cutoff, pulse)

    def has_ended(self, drive_id: int) -> bool:
        latest = self.output.drive_id
        return latest > drive_id or (latest == drive_id and not self.output.active)
