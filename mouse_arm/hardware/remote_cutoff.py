"""Ends a drive at its cut-off count when the sensor is on another device than the motor."""

from dataclasses import replace

from mouse_arm.messages.lease import Lease, MotorOutput
from mouse_arm.sensing.joints import CountRate

HORIZON = 0.04  # s: a cut-off that is nearer than this is handed to the tight loop as a time


class RemoteCutoff:
    """Turns one motor's leases with a cut-off into ones that the tight loop can end itself.

    Counts arrive a report and a sample late. So it predicts from the speed when the count will be
    reached, and renews the lease as a pulse that ends then. Failing that, the first total at or
    past the cut-off ends the drive. Times are on the tight loop's clock.
    """

    def __init__(self) -> None:
        self._leases: dict[int, Lease] = {}  # by drive id: only the loop knows which it took
        self._rate = CountRate()
        self._speed = 0.0
        self._total = 0
        self._time = self._edge_time = 0.0
        self._output: MotorOutput | None = None
        self._opened_total = 0

    def translate(self, lease: Lease) -> Lease:
        known = self._leases.get(lease.drive_id)
        # A renewal that the loop might ignore must not displace the cut-off of a running drive.
        if not known or (
            known.deadline <= lease.deadline
            and known.until_switch == lease.until_switch
            and lease.is_well_formed
        ):
            self._leases[lease.drive_id] = lease
        return self._for_loop(lease)

    def update(self, time: float, total: int, edge_time: float) -> list[Lease]:
        """Adds a sample of the sensor, and returns the lease renewals that are now needed."""
        # As of the edge: a mouse's silence between two reports is no sign of slowing down.
        speed = self._rate.update(edge_time, total, edge_time)
        self._speed = speed if time - edge_time < HORIZON else 0.0
        self._time, self._total, self._edge_time = time, total, edge_time
        self._leases = {key: it for key, it in self._leases.items() if it.deadline > time}
        return [
            renewal
            for lease in self._leases.values()
            if (renewal := self._for_loop(lease)) != replace(lease, cutoff=None)
        ]

    def cancel(self) -> list[Lease]:
        """Returns leases that end the motor's drives, for when the sensor has restarted."""
        leases, self._leases, self._rate = self._leases, {}, CountRate()
        return [replace(lease, effort=0, cutoff=None) for lease in leases.values()]

    def observe(self, output: MotorOutput) -> MotorOutput:
        """Fills in the total at which the relay opened, extrapolated from the last report."""
        if self._output is None or output.opened_at != self._output.opened_at:
            ahead = self._speed * (output.opened_at - self._edge_time)
            self._opened_total = self._total + round(ahead)
        self._output = output
        for drive_id in list(self._leases):
            if drive_id < output.drive_id or (drive_id == output.drive_id and not output.active):
                del self._leases[drive_id]
        return replace(output, opened_total=self._opened_total)

    def _for_loop(self, lease: Lease) -> Lease:
        if lease.cutoff is None:
            return lease
        plain, left = replace(lease, cutoff=None), lease.cutoff - self._total
        if left * lease.effort <= 0:
            return replace(plain, effort=0)
        output = self._output
        if not output or output.drive_id != lease.drive_id or left * self._speed <= 0:
            return plain
        reached_at = self._edge_time + left / self._speed
        is_running = (output.forward or output.reverse) and self._edge_time > output.closed_at
        if not is_running or reached_at > self._time + HORIZON:
            return plain
        pulse = reached_at - output.closed_at
        return replace(plain, pulse=min(pulse, lease.pulse) if lease.pulse else pulse)
