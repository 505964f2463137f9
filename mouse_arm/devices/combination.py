"""Several devices as one. The first has the motors, if there are any, and lends its clock."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from mouse_arm.devices.device import Actuator, Device
from mouse_arm.devices.lease import Lease, Outputs
from mouse_arm.sensing.counts import UNKNOWN_QUALITY, Counts, new_epoch


class Combination:
    """An `Actuator` whose epoch changes with that of any of its devices.

    A tight loop cannot cut a drive off by a sensor on another device. `counts` does that here,
    so such a drive ends up to a sample late.
    """

    def __init__(self, devices: Sequence[Device], names: Sequence[str]) -> None:
        """`names` are those of all their inputs, in the order wanted."""
        self._devices = devices
        self._actuator = devices[0] if isinstance(devices[0], Actuator) else None
        self._names = tuple(names)
        self._epochs: list[int] = []
        self._epoch = 0
        self._outputs: Outputs | None = None
        self._restarted = False  # since `take_changes`
        self._cut_off_here: dict[str, Lease] = {}  # by motor
        self._opened_totals: dict[str, int] = {}
        self.counts()

    @property
    def started(self) -> float:
        return self._devices[0].started

    @property
    def problem(self) -> str:
        return " ".join(filter(None, (device.problem for device in self._devices)))

    @property
    def notes(self) -> dict[str, str]:
        return {topic: note for device in self._devices for topic, note in device.notes.items()}

    def counts(self) -> Counts:
        parts = [device.counts() for device in reversed(self._devices)][::-1]
        if (epochs := [part.epoch for part in parts]) != self._epochs:
            self._epochs, self._epoch, self._restarted = epochs, new_epoch(), True
        self._lead_names = parts[0].names
        rows = {}
        for device, part in zip(self._devices, parts, strict=True):
            shift = device.started - self.started
            for index, name in enumerate(part.names):
                quality = part.quality[index] if part.quality else UNKNOWN_QUALITY
                edge_time = part.edge_times[index] + shift
                rows[name] = (part.totals[index], edge_time, part.lost[index], quality)
        totals, edge_times, lost, qualities = zip(*(rows[n] for n in self._names), strict=True)
        self._totals = dict(zip(self._names, totals, strict=True))
        self._end_drives_at_their_cutoff()
        return Counts(
            self._epoch,
            parts[0].time,
            self._names,
            totals,
            edge_times,
            lost,
            qualities if any(part.quality for part in parts) else (),
            parts[0].pressed,
        )

    def take_changes(self) -> list[Outputs]:
        changes = self._actuator.take_changes() if self._actuator else []
        if self._restarted and self._outputs and not changes:
            changes = [self._outputs]
        self._restarted = False
        self._outputs = changes[-1] if changes else self._outputs
        return [self._as_ours(outputs) for outputs in changes]

    def command(self, leases: Sequence[Lease]) -> None:
        passed = []
        for ours in (lease for lease in leases if lease.epoch == self._epoch):
            lease = replace(ours, epoch=self._epochs[0])
            if lease.cutoff is not None and self._is_sensed_elsewhere(lease.motor):
                known = self._cut_off_here.get(lease.motor)
                if not known or known.drive_id <= lease.drive_id:
                    self._cut_off_here[lease.motor] = lease
                effort = 0 if self._is_at_cutoff(lease) else lease.effort
                lease = replace(lease, cutoff=None, effort=effort)
            passed.append(lease)
        if self._actuator and passed:
            self._actuator.command(passed)

    def stop(self, reason: str) -> None:
        if self._actuator:
            self._actuator.stop(reason)

    def reset(self) -> None:
        if self._actuator:
            self._actuator.reset()

    def close(self) -> None:
        with ExitStack() as stack:
            for device in reversed(self._devices):
                stack.callback(device.close)

    def _is_sensed_elsewhere(self, motor: str) -> bool:
        return motor in self._names and motor not in self._lead_names

    def _is_at_cutoff(self, lease: Lease) -> bool:
        total = self._totals[lease.motor]
        return lease.cutoff is not None and (total - lease.cutoff) * lease.effort >= 0

    def _end_drives_at_their_cutoff(self) -> None:
        ended = [lease for lease in self._cut_off_here.values() if self._is_at_cutoff(lease)]
        for lease in ended:
            del self._cut_off_here[lease.motor]
        if self._actuator and ended:
            self._actuator.command([replace(lease, cutoff=None, effort=0) for lease in ended])

    def _as_ours(self, outputs: Outputs) -> Outputs:
        """With our epoch, and for each joint sensed elsewhere its total when its motor opened."""
        motors = []
        for motor in outputs.motors:
            if self._is_sensed_elsewhere(motor.motor):
                if motor.active:
                    self._opened_totals.pop(motor.motor, None)
                else:
                    total = self._opened_totals.setdefault(motor.motor, self._totals[motor.motor])
                    motor = replace(motor, opened_total=total)
            motors.append(motor)
        epoch = self._epoch if outputs.epoch == self._epochs[0] else outputs.epoch
        return replace(outputs, epoch=epoch, motors=tuple(motors))
