"""Combines several devices into one. The first has the motors, if any, and supplies the clock."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from mouse_arm.hardware.device import Actuator, Device
from mouse_arm.hardware.remote_cutoff import RemoteCutoff
from mouse_arm.messages.counts import UNKNOWN_QUALITY, Counts, new_epoch
from mouse_arm.messages.lease import Lease, Outputs


class Combination:
    """An `Actuator` whose epoch changes with that of any of its devices.

    A tight loop cannot cut a drive off by a sensor on another device. `counts` sees to that, so
    call it often while a motor runs.
    """

    def __init__(self, devices: Sequence[Device], names: Sequence[str]) -> None:
        """`names` lists the inputs of all the devices, in the order for `counts`."""
        self._devices = devices
        self._actuator = devices[0] if isinstance(devices[0], Actuator) else None
        self._names = tuple(names)
        self._epochs: list[int] = []
        self._epoch = 0
        self._outputs: Outputs | None = None  # the latest, with the first device's epoch
        self._changes: list[Outputs] = []
        self._edge_times: dict[str, tuple[float, float]] = {}  # on its own clock, and on ours
        sensed_by_loop = devices[0].counts().names
        self._cutoffs = {
            name: RemoteCutoff() for name in names if self._actuator and name not in sensed_by_loop
        }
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
        # The first device is read last, so that the others' edges lie before its time.
        parts = [device.counts() for device in reversed(self._devices)][::-1]
        if (epochs := [part.epoch for part in parts]) != self._epochs:
            self._restart(epochs)
        self._collect_changes()
        rows = {}
        for device, part in zip(self._devices, parts, strict=True):
            for index, name in enumerate(part.names):
                quality = part.quality[index] if part.quality else UNKNOWN_QUALITY
                edge_time = self._on_our_clock(name, part.edge_times[index], device)
                rows[name] = (part.totals[index], edge_time, part.lost[index], quality)
        time = parts[0].time
        for name, cutoff in self._cutoffs.items():
            self._send(cutoff.update(time, *rows[name][:2]))
        totals, edge_times, lost, qualities = zip(*(rows[n] for n in self._names), strict=True)
        known = qualities if any(part.quality for part in parts) else ()
        pressed = parts[0].pressed
        return Counts(self._epoch, time, self._names, totals, edge_times, lost, known, pressed)

    def take_changes(self) -> list[Outputs]:
        self._collect_changes()
        changes, self._changes = self._changes, []
        return changes

    def command(self, leases: Sequence[Lease]) -> None:
        passed = []
        for lease in leases:
            if lease.epoch == self._epoch:
                lease = replace(lease, epoch=self._epochs[0])
                cutoff = self._cutoffs.get(lease.motor)
                passed.append(cutoff.translate(lease) if cutoff else lease)
        self._send(passed)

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

    def _send(self, leases: Sequence[Lease]) -> None:
        if self._actuator and leases:
            self._actuator.command(leases)

    def _restart(self, epochs: list[int]) -> None:
        self._epochs, self._epoch = epochs, new_epoch()
        self._edge_times.clear()
        for cutoff in self._cutoffs.values():
            self._send(cutoff.cancel())
        if self._outputs and self._outputs.epoch == epochs[0]:
            self._changes.append(replace(self._outputs, epoch=self._epoch))

    def _on_our_clock(self, name: str, edge_time: float, device: Device) -> float:
        """Converts an edge time to the first device's clock, once, as a board's offset drifts."""
        known = self._edge_times.get(name)
        if known is None or known[0] != edge_time:
            shift = device.started - self.started
            known = self._edge_times[name] = (edge_time, edge_time + shift)
        return known[1]

    def _collect_changes(self) -> None:
        for outputs in self._actuator.take_changes() if self._actuator else ():
            motors = tuple(
                self._cutoffs[it.motor].observe(it) if it.motor in self._cutoffs else it
                for it in outputs.motors
            )
            self._outputs = replace(outputs, motors=motors)
            epoch = self._epoch if outputs.epoch == self._epochs[0] else outputs.epoch
            self._changes.append(replace(self._outputs, epoch=epoch))
