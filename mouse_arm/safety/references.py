"""The joints' home offsets, which are kept beside the device to outlive the other nodes."""

from collections.abc import Mapping
from dataclasses import replace

from mouse_arm.hardware.pinout import Xor
from mouse_arm.messages.command import Reference
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.sensing.ringing import RingingWatch


class References:
    """Each joint's zero, in counts. An unreferenced joint keeps one too, so it does not jump."""

    def __init__(self, drivetrain: Drivetrain, at_origin: bool) -> None:
        """With `at_origin`, the joints start referenced at their origins, as in the simulator."""
        self.zeros = {axis.name: axis.sensor.zero for axis in drivetrain.axes}
        self._incremental = {axis.name for axis in drivetrain.axes if not axis.sensor.absolute}
        self._unknown = set() if at_origin else set(self._incremental)
        self._lost_before = dict.fromkeys(self.zeros, 0)  # when it was referenced
        self._counts: Counts | None = None
        self._drivetrain = drivetrain
        self.ringing = _ringing_watches(drivetrain)  # of the XOR joints

    def start_at(self, totals: Mapping[str, float]) -> None:
        """Reference the joints as having begun this many counts from their origins."""
        for joint in self._incremental.intersection(totals):
            self.zeros[joint] = -totals[joint]
            self._unknown.discard(joint)

    def is_referenced(self, joint: str) -> bool:
        return joint not in self._unknown

    def drop(self, joint: str) -> None:
        """Mark a joint as unreferenced, unless its sensor is absolute."""
        self._unknown |= {joint} & self._incremental

    def set(self, reference: Reference) -> None:
        """Apply a homing result, unless it is for another epoch or past its deadline."""
        counts, joint, zero = self._counts, reference.joint, reference.zero
        if not counts or reference.epoch != counts.epoch or not reference.deadline > counts.time:
            return
        if zero is None:
            self.drop(joint)
        elif joint in self._incremental and abs(zero) < 2**53:  # also false for NaN
            self.zeros[joint] = zero
            self._unknown.discard(joint)
            self._lost_before[joint] = counts.lost[counts.names.index(joint)]
            if joint in self.ringing:
                self.ringing[joint].rebase()

    def observe(self, counts: Counts) -> None:
        if (last := self._counts) and last.epoch != counts.epoch:
            for name, before, now in zip(counts.names, last.totals, counts.totals, strict=True):
                if name in self._incremental:
                    self.zeros[name] += now - before
                    self._unknown.add(name)
                self._lost_before[name] = 0
            self.ringing = _ringing_watches(self._drivetrain)
        self._counts = counts

    def time_edges(self, counts: Counts, outputs: Outputs) -> None:
        """Judge the signs of a new sample's XOR edges, by outputs that are no older than it."""
        for output in outputs.motors:
            if watch := self.ringing.get(output.motor):
                index = counts.names.index(output.motor)
                sample = counts.totals[index], counts.edge_times[index], counts.lost[index]
                watch.update(counts.time, *sample, output)

    def lost_counts(self, joint: str) -> int:
        """A bound on the counts that a joint has lost since it was referenced, ringing aside."""
        watch = self.ringing.get(joint)
        return self._lost_by_device(joint) - (watch.late_edges if watch else 0)

    def error_bound(self, joint: str) -> int:
        """A bound on how far a joint's count has gone wrong since then, ringing included."""
        watch = self.ringing.get(joint)
        return self._lost_by_device(joint) + (watch.doubt if watch else 0)

    def annotate(self, counts: Counts) -> Counts:
        return replace(
            counts,
            lost=tuple(map(self.error_bound, counts.names)),
            zeros=tuple(self.zeros.values()),
            referenced=tuple(map(self.is_referenced, counts.names)),
        )

    def _lost_by_device(self, joint: str) -> int:
        counts = self._counts
        return counts.lost[counts.names.index(joint)] - self._lost_before[joint] if counts else 0


def _ringing_watches(drivetrain: Drivetrain) -> dict[str, RingingWatch]:
    return {
        axis.name: RingingWatch(motor.speed / axis.sensor.scale, motor.coast, motor.rest_time)
        for axis in drivetrain.axes
        if isinstance(axis.sensor.channel.input, Xor) and (motor := axis.motor)
    }
