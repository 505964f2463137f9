"""Jogs one joint by bounded leases, trusting neither its scale nor its direction."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.device import Actuator, Device
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import LONGEST_LEASE, Lease, MotorOutput
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.sensing.potentiometer import NoiseMeter

NOISE = 2  # counts by which a trembling joint's readings differ at rest
STILL_TIME = 0.5  # s without motion: a driven joint has stalled, and any other is at rest
SINKING_ADVICE = "Lay the arm down so that the joint bears no weight, or counterweight it."

_NOISE_BAND = 3.5  # standard deviations, within which a potentiometer's readings lie
_AVERAGED = 10  # readings of a potentiometer, whose mean tells whether it has stalled
_SINKING = 0.005  # of a joint's range: a way back after a drive that is more than ringing
_TIMEOUT = 5.0  # s for a drive to begin, or for a joint to come to rest


@dataclass(frozen=True)
class MeasuredDrive:
    """One drive, from rest to rest. In counts, and seconds on the device's clock."""

    start: float
    end: float
    closed_at: float
    opened_at: float
    edges: tuple[tuple[float, int], ...]  # each new total, with the time at which it was exact
    noise: float  # by which a single total may be off
    sank_back: bool  # with the motor off, it went back the way that it had come
    farthest: float  # the total at which it was farthest from `start`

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
        self._meters = [NoiseMeter() for _ in self.counts.names]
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
        for meter, total in zip(self._meters, counts.totals, strict=True):
            meter.update(counts.time, total)
        self.counts = counts
        return counts

    def total(self, name: str) -> int:
        return self.counts.totals[self.counts.names.index(name)]

    def lost(self, name: str) -> int:
        return self.counts.lost[self.counts.names.index(name)]

    def rest(self, axis: Axis) -> float:
        """Wait until the joint is at rest, and return its total, averaged against noise."""
        return self._settle(axis)[0]

    def _settle(self, axis: Axis) -> tuple[float, list[int]]:
        """The total at rest, and all the totals on the way there."""
        began = since = self.sample().time
        totals, passed = [self.total(axis.name)], []
        while (now := self.sample().time) < since + STILL_TIME:
            totals.append(self.total(axis.name))
            passed.append(totals[-1])
            if abs(totals[-1] - fmean(totals)) > max(self._noise(axis), NOISE):
                since, totals = now, totals[-1:]
            if now > began + _TIMEOUT:
                raise MouseArmError(
                    f'"{axis.name}" keeps counting with its motor off. If the motor runs, cut its '
                    "power. If the joint stands still, check the sensor's wires, its ground and "
                    f"its pull-up. It may also be sinking. {SINKING_ADVICE}"
                )
        return fmean(totals[len(totals) // 2 :]), passed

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
        noise, recent = self._noise(axis), deque([start], _AVERAGED if axis.sensor.absolute else 1)
        stall_time = STILL_TIME + 2 * (noise / 2 + 1) * seconds / max(counts, 1)
        moved_to, edges = start, {}
        while (motor := self._motors[name]).drive_id != lease.drive_id or motor.active:
            now, total = self.counts.time, self.total(name)
            recent.append(total)
            if abs(fmean(recent) - moved_to) > noise / 2:
                moved_at, moved_to = now, fmean(recent)
            if abs(total - start) >= counts or now > moved_at + stall_time:
                lease = replace(lease, effort=0.0)
            if now > began + seconds + _TIMEOUT:
                raise MouseArmError(f'The device does not drive "{name}". Check its cable.')
            device.command([replace(lease, deadline=now + LONGEST_LEASE)])
            edge_time = self.sample().edge_times[self.counts.names.index(name)]
            edges[edge_time] = self.total(name)
        end, passed = self._settle(axis)
        farthest = max([*edges.values(), *passed], key=lambda total: abs(total - start))
        lower, upper = axis.joint.limits
        play = (_SINKING * (upper - lower) + axis.motor.backlash) / axis.sensor.scale
        return MeasuredDrive(
            start,
            end,
            motor.closed_at,
            motor.opened_at,
            tuple(edges.items()),
            noise,
            sank_back=abs(farthest - end) > play + noise + NOISE,
            farthest=farthest,
        )

    def _noise(self, axis: Axis) -> float:
        meter = self._meters[self.counts.names.index(axis.name)]
        return _NOISE_BAND * meter.noise if axis.sensor.absolute else 0.0
