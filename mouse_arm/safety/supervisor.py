"""Supervises an arm's device, whoever commands it, and latches the stop on a fault."""

import math
from collections.abc import Mapping
from dataclasses import replace

from mouse_arm.hardware.device import Actuator
from mouse_arm.messages.command import Command
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import LEASE_RAN_OUT, LONGEST_LEASE, Lease, MotorOutput, Outputs
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.safety.references import References
from mouse_arm.safety.servo_watch import OFF_RANGE, SILENT, STALLED_BY_LOAD, ServoWatch
from mouse_arm.safety.slip import slipped_joints
from mouse_arm.safety.symptoms import RUNAWAY, STALLED, JointWatch, Symptom
from mouse_arm.safety.wear import RelayWear

DEVICE = "the device"  # its key among the faults, which no joint can have

_WHY_A_LEASE_RUNS_OUT = "Its commander died or froze, or the counts that it hears are stale"


class Supervisor:
    """Adds home offsets and fault checks to a device. The checks run in `counts`: poll often."""

    def __init__(self, device: Actuator, drivetrain: Drivetrain, at_origin: bool) -> None:
        self.device = device
        self.references = References(drivetrain, at_origin)
        self.faults: dict[str, str] = {}  # since the last reset, by joint or `DEVICE`
        self._drivetrain = drivetrain
        self._axes = {axis.name: axis for axis in drivetrain.axes}
        self._watches = self._new_watches()
        self._wear = RelayWear(drivetrain)
        self._warned_of: set[str] = set()  # motors whose wear has been logged
        self._leases: dict[str, Lease] = {}  # the newest of each motor
        self._symptoms: dict[str, Symptom] = {}  # those of the latest sample
        self._counts = device.counts()
        self.references.observe(self._counts)
        self._outputs = device.take_changes()[-1]
        self._changes = [self._outputs]

    @property
    def started(self) -> float:
        return self.device.started

    @property
    def problem(self) -> str:
        return self.device.problem

    @property
    def notes(self) -> Mapping[str, str]:
        return self.device.notes

    def worn_relays(self) -> dict[str, str]:
        """A warning for each motor whose relays cycle above their rated rate."""
        return self._wear.warnings(self._counts.time)

    def take_wear_warnings(self) -> list[str]:
        """The warnings of `worn_relays` that have not been logged yet: one for each motor."""
        new = {name: it for name, it in self.worn_relays().items() if name not in self._warned_of}
        self._warned_of.update(new)
        return list(new.values())

    def counts(self) -> Counts:
        before, counts = self._counts, self.device.counts()
        self._counts = counts
        self._collect_changes()  # after the counts, so that the outputs are no older than they
        self.references.observe(counts)
        if counts.epoch != before.epoch:
            self._watches = self._new_watches()
            self._leases.clear()
            self._fail_device("the device restarted, and counted nothing meanwhile")
        elif problem := self.device.problem:
            self._fail_device(problem.rstrip("."))
        elif counts.time > before.time and counts.epoch == self._outputs.epoch:
            self.references.time_edges(counts, self._outputs)
            self._inspect(counts)
            self._check_switches(before, counts)
        return self.references.annotate(counts)

    def take_changes(self) -> list[Outputs]:
        self._collect_changes()
        changes, self._changes = self._changes, []
        return changes

    def command(self, command: Command) -> None:
        if command.stop:
            self.stop(command.stop)
        for reference in () if self.faults or self._outputs.stopped else command.references:
            self.references.set(reference)
        if leases := [self._kept_inside_limits(lease) for lease in command.leases]:
            self.device.command(leases)
        for lease in leases:
            if lease.motor in self._axes and lease.epoch == self._counts.epoch:
                known = self._leases.get(lease.motor, lease)
                if lease.drive_id >= known.drive_id or not known.deadline > self._counts.time:
                    deadline = min(lease.deadline, self._counts.time + LONGEST_LEASE)
                    self._leases[lease.motor] = replace(lease, deadline=deadline)

    def stop(self, reason: str) -> None:
        self.device.stop(reason)

    def reset(self) -> str:
        """Clear the stop latch. Returns the reason if it must stay set, or else ""."""
        self.counts()
        if problem := self.device.problem:
            return problem
        for name in self._counts.pressed:
            if self._drivetrain.switches[name].stops:
                return f'The switch "{name}" is still pressed. Release it first.'
        for name, symptom in self._symptoms.items():
            if symptom in (OFF_RANGE, RUNAWAY):
                return f'"{name}" {symptom.text}.'
        if self.faults or self._outputs.stopped:  # else a stream of resets would hide a stall
            for watch in self._watches.values():
                watch.reset()
        self.faults.clear()
        self.device.reset()
        return ""

    def close(self) -> None:
        self.device.close()

    def _new_watches(self) -> dict[str, JointWatch | ServoWatch]:
        ringing = self.references.ringing
        return {
            name: JointWatch(axis, ringing.get(name))
            if axis.require_motor().on_relays
            else ServoWatch(axis)
            for name, axis in self._axes.items()
        }

    def _collect_changes(self) -> None:
        for outputs in self.device.take_changes():
            self._outputs = outputs
            self._wear.observe(outputs)
            self._changes.append(self._explained(outputs))

    def _explained(self, outputs: Outputs) -> Outputs:
        """Add all known faults to the stop reason, of which the device keeps only the first."""
        if not outputs.stopped:
            return outputs
        first = outputs.stop_reason
        reasons = [first] if first else []
        if first.endswith(LEASE_RAN_OUT):
            reasons.append(_WHY_A_LEASE_RUNS_OUT)
        reasons += [it[0].upper() + it[1:] for it in self.faults.values() if it != first]
        return replace(outputs, stop_reason=". ".join(reasons))

    def _inspect(self, counts: Counts) -> None:
        self._symptoms = {}
        outputs = {output.motor: output for output in self._outputs.motors}
        for name, total in zip(counts.names, counts.totals, strict=True):
            if symptom := self._symptom(self._axes[name], total, outputs[name]):
                self._symptoms[name] = symptom
                if symptom.loses_reference:
                    self.references.drop(name)
                self._fail(name, f'"{name}" {symptom.text}', urgent=symptom is RUNAWAY)

    def _symptom(self, axis: Axis, total: int, output: MotorOutput) -> Symptom | None:
        time, watch = self._counts.time, self._watches[axis.name]
        lease = self._leases.get(axis.name)
        leased = bool(lease and lease.drive_id > output.drive_id and lease.deadline > time)
        seeks_stall = bool(lease and lease.until_stall and lease.drive_id == output.drive_id)
        if isinstance(watch, ServoWatch):
            if lease and lease.drive_id == output.drive_id and output.duty:
                output = replace(output, duty=abs(lease.effort))  # a board reports it too seldom
            others = [it for it in self._watches.values() if it is not watch]
            stirring = sum(it.stirring for it in others if isinstance(it, ServoWatch))
            symptom = watch.inspect(time, total, output, leased, seeks_stall, stirring)
        else:
            symptom = watch.inspect(time, total, output, leased)
        if symptom in (STALLED, SILENT, STALLED_BY_LOAD) and lease and seeks_stall:
            self.device.command([replace(lease, effort=0.0, deadline=time + LONGEST_LEASE)])
            watch.reset()
            return None
        lost = self.references.lost_counts(axis.name)
        if (
            lost > axis.overtravel
            and self.references.is_referenced(axis.name)
            and not axis.sensor.absolute
        ):
            return symptom or Symptom(
                f"may have lost {lost} counts, more than its overtravel. Its sensor is read too "
                "seldom or is noisy, or the joint was pushed",
                loses_reference=True,
            )
        return symptom

    def _check_switches(self, before: Counts, counts: Counts) -> None:
        if counts.pressed != before.pressed:
            now = self.references.annotate(counts)
            for name, symptom in slipped_joints(self._drivetrain, before, now):
                self.references.drop(name)
                self._fail(name, f'"{name}" {symptom}')

    def _fail_device(self, reason: str) -> None:
        for name in self._axes:
            self.references.drop(name)
        self._fail(DEVICE, reason)

    def _fail(self, key: str, reason: str, urgent: bool = False) -> None:
        """Record a fault and latch the stop. A key's first fault stays, unless this is `urgent`."""
        if key not in self.faults or (urgent and self.faults[key] != reason):
            self.faults[key] = reason
            self.device.stop(reason)
            self._collect_changes()
            self._changes.append(self._explained(self._outputs))

    def _kept_inside_limits(self, lease: Lease) -> Lease:
        """Give a lease a cut-off where a referenced joint would use up its overtravel."""
        axis = self._axes.get(lease.motor)
        if not axis or not lease.effort or not self.references.is_referenced(axis.name):
            return lease
        direction = 1 if lease.effort > 0 else -1
        limit = self.references.zeros[axis.name] + axis.total(axis.joint.limits[direction > 0])
        farthest = math.floor(direction * limit + axis.overtravel)
        if lease.cutoff is not None and direction * lease.cutoff <= farthest:
            return lease
        return replace(lease, cutoff=direction * farthest)
