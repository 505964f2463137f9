"""Jogs one joint by bounded leases, trusting neither its scale nor its direction."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.device import Actuator, Device
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import LONGEST_LEASE, Lease, MotorOutput
from mouse_arm.rig.drivetrain import Axis

NOISE = 2  # counts by which a potentiometer's readings, or a trembling joint's, differ at rest
STILL_TIME = 0.5  # s without motion: a driven joint has stalled, and any other is at rest

_TIMEOUT = 5.0  # s for a drive to begin, or for a joint to come to rest


@dataclass(frozen=True)
class MeasuredDrive:
    """One drive, from rest to rest. In counts, and seconds on the device's clock."""

    start: float
    end: float
    closed_at: float
    opened_at: float
    edges: tuple[tuple[float, int], ...]  # each new total, with the time at which it was exact

    @property
    def travel(self) -> float:
        return self.end - self.start


class Jogger:
    """Drives motors open loop. Raises `MouseArmError` if the device fails, restarts or stops."""

    def __init__(self, device: Device, wait: Callable[[], None]) -> None:
        """`wait` is called before each sample, and should let about 10 ms pass."""
        self._device = device
        self._wait = wait
        self._motors: dict[str, MotorOutput] = {}
        self.counts = device.counts()
        self.sample()

    def sample(self) -> Counts:
        """Poll the device. Call this between drives too: an unread serial line loses counts."""
        self._wait()
        interrupts.check()
        counts = self._device.counts()
        if problem := self._device.problem:
            raise MouseArmError(problem)
        if counts.epoch != self.counts.epoch:
            raise MouseArmError("The device restarted. Check its cable and its power.")
        for outputs in self._device.take_changes() if isinstance(self._device, Actuator) else ():
            if outputs.stopped:
                raise MouseArmError(f"The motors are stopped: {outputs.stop_reason}.")
            self._motors = {motor.motor: motor for motor in outputs.motors}
        self.counts = counts
        return counts

    def total(self, name: str) -> int:
        return self.counts.totals[self.counts.names.index(name)]

    def lost(self, name: str) -> int:
        return self.counts.lost[self.counts.names.index(name)]

    def rest(self, axis: Axis) -> float:
        """Wait until the joint is at rest, and return its total, averaged against noise."""
        began = since = self.sample().time
        totals = [self.total(axis.name)]
        while (now := self.sample().time) < since + STILL_TIME:
            totals.append(self.total(axis.name))
            if abs(totals[-1] - fmean(totals)) > NOISE:
                since, totals = now, totals[-1:]
            if now > began + _TIMEOUT:
                raise MouseArmError(
                    f'"{axis.name}" keeps counting with its motor off. If it moves, cut the motor '
                    "power. If not, check the sensor's wires, its ground and its pull-up."
                )
        return fmean(totals[len(totals) // 2 :])

    def drive(
        self, axis: Axis, effort: float, counts: float, seconds: float, follows: bool, switch: str
    ) -> MeasuredDrive:
        """Drive until `counts` are made either way, `seconds` pass, a stall, or `switch`.

        `follows` says that a forward drive is known to raise the total, so the tight loop can cut
        it off. Otherwise this method does, a sample later, and the tight loop enforces the time.
        """
        device, name = self._device, axis.name
        assert isinstance(device, Actuator) and axis.motor
        start = self.rest(axis)
        lease = Lease(
            name,
            self._motors[name].drive_id + 1,
            effort,
            self.counts.epoch,
            deadline=0.0,
            cutoff=round(start + (counts if effort > 0 else -counts)) if follows else None,
            pulse=seconds,
            until_switch="" if switch in self.counts.pressed else switch,
        )
        began = moved_at = self.counts.time
        stall_time = STILL_TIME + 2 * (_noise(axis) + 1) * seconds / max(counts, 1)
        moved_to, edges = start, {}
        while (motor := self._motors[name]).drive_id != lease.drive_id or motor.active:
            now, total = self.counts.time, self.total(name)
            if abs(total - moved_to) > _noise(axis):
                moved_at, moved_to = now, total
            if abs(total - start) >= counts or now > moved_at + stall_time:
                lease = replace(lease, effort=0.0)
            if now > began + seconds + _TIMEOUT:
                raise MouseArmError(f'The device does not drive "{name}". Check its cable.')
            device.command([replace(lease, deadline=now + LONGEST_LEASE)])
            edge_time = self.sample().edge_times[self.counts.names.index(name)]
            edges[edge_time] = self.total(name)
        end = self.rest(axis)
        return MeasuredDrive(start, end, motor.closed_at, motor.opened_at, tuple(edges.items()))


def _noise(axis: Axis) -> int:
    return NOISE if axis.sensor.absolute else 0
