"""Turns goals into leases: one move and one grip at a time, each servo on its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mouse_arm.control.goal import Ending, Goal, Outcome
from mouse_arm.control.limits import check_targets
from mouse_arm.control.reading import Reading
from mouse_arm.control.relay_servo import PATIENCE, RelayServo
from mouse_arm.control.timed_gripper import TimedGripper
from mouse_arm.devices.lease import Lease, Outputs
from mouse_arm.errors import InputError
from mouse_arm.rig.wiring import GRIPPER, Wiring
from mouse_arm.sensing.counts import Counts

# A client that calls `reset` and then sends a goal may be heard before the news of the reset.
_RESET_GRACE = 0.05  # s


@dataclass
class _Run:
    """A goal in hand."""

    goal: Goal
    motors: tuple[str, ...]  # those that must be at rest before it is over
    waiting_since: float = math.inf  # device time at which it first found the latch set
    counts: Counts | None = None  # as they were when it began
    outputs: Outputs | None = None
    cut_short: tuple[Ending, str] | None = None  # its outcome, once the motors are at rest


class MotionController:
    """Call `update` with every sample of the counts, and send the leases that it returns."""

    def __init__(self, wiring: Wiring) -> None:
        self.estimator = wiring.estimator()
        self._wiring = wiring
        self._joints = tuple(axis.name for axis in wiring.axes)
        self._servos = self._new_servos()
        self._runs: dict[tuple[str, ...], _Run] = {}
        self._counts: Counts | None = None
        self._outputs: Outputs | None = None

    @property
    def positions(self) -> dict[str, float]:
        return {name: joint.position for name, joint in self.estimator.joints.items()}

    @property
    def grip_progress(self) -> float:
        gripper = self._servos.get(GRIPPER)
        return gripper.progress if isinstance(gripper, TimedGripper) else 0.0

    def move(self, names: Sequence[str], positions: Sequence[float]) -> Goal:
        """Begin a move, in place of any that is under way. A refused one disturbs nothing."""
        try:
            targets = check_targets([axis.joint for axis in self._wiring.axes], names, positions)
        except InputError as error:
            return Goal({}, Outcome(Ending.REFUSED, str(error)))
        return self._submit(Goal(targets), self._joints)

    def grip(self, close: bool) -> Goal:
        if not self._wiring.gripper:
            return Goal({}, Outcome(Ending.REFUSED, "This rig's wiring has no gripper."))
        return self._submit(Goal({GRIPPER: 1 if close else -1}), (GRIPPER,))

    def cancel(self, goal: Goal) -> None:
        for run in self._runs.values():
            if run.goal is goal:
                self._cut_short(run, Ending.CANCELED, "Canceled.")

    def abandon(self, reason: str) -> list[Lease]:
        """Fail every goal at once. Returns the leases that end their drives."""
        for run in list(self._runs.values()):
            self._finish(run, Ending.FAILED, reason)
        return self._step_servos()

    def observe(self, outputs: Outputs) -> None:
        known = self._outputs
        if not known or known.epoch != outputs.epoch or known.time <= outputs.time:
            self._outputs = outputs

    def update(self, counts: Counts) -> list[Lease]:
        if not self.estimator.update(counts):
            return []
        if self._counts and counts.epoch != self._counts.epoch:
            self.abandon("The device restarted.")
            self._servos = self._new_servos()
        self._counts = counts
        outputs = self._outputs if self._outputs and self._outputs.epoch == counts.epoch else None

        for run in list(self._runs.values()):
            if run.counts is None and not run.cut_short:
                self._begin(run, counts, outputs)
            elif outputs:
                self._supervise(run, counts, outputs)
        leases = self._step_servos()
        for run in list(self._runs.values()):
            self._finish_if_at_rest(run)
        return leases

    def _new_servos(self) -> dict[str, RelayServo | TimedGripper]:
        servos: dict[str, RelayServo | TimedGripper] = {
            axis.name: RelayServo(axis, axis.motor) for axis in self._wiring.axes if axis.motor
        }
        if self._wiring.gripper:
            servos[GRIPPER] = TimedGripper(self._wiring.gripper)
        return servos

    def _submit(self, goal: Goal, motors: tuple[str, ...]) -> Goal:
        if older := self._runs.get(motors):
            self._finish(older, Ending.PREEMPTED, "Preempted by a newer goal.")
        self._runs[motors] = _Run(goal, motors)
        return goal

    def _begin(self, run: _Run, counts: Counts, outputs: Outputs | None) -> None:
        run.waiting_since = min(run.waiting_since, counts.time)
        waited = counts.time - run.waiting_since
        if run.motors == self._joints and not self.estimator.referenced:
            message = "The device restarted, so the position is unknown. Start the rig again."
            self._finish(run, Ending.REFUSED, message)
        elif outputs is None:
            if waited > 4 * PATIENCE:
                self._finish(run, Ending.FAILED, "No outputs are heard. Is relay_actuator running?")
        elif outputs.stopped:
            if waited > _RESET_GRACE:
                self._finish(run, Ending.STOPPED, _stopped(outputs))
        else:
            run.counts, run.outputs = counts, outputs
            for motor, target in run.goal.targets.items():
                self._servos[motor].aim(target)

    def _supervise(self, run: _Run, counts: Counts, outputs: Outputs) -> None:
        if not run.counts or not run.outputs:
            return
        if outputs.stops != run.outputs.stops:
            self._cut_short(run, Ending.STOPPED, _stopped(outputs))
        for name, before, now in zip(counts.names, run.counts.lost, counts.lost, strict=True):
            if name in run.motors and now != before:
                message = f'"{name}" lost counts, so its position is in doubt. Check its sensor.'
                self._cut_short(run, Ending.FAILED, message)

    def _step_servos(self) -> list[Lease]:
        counts, outputs = self._counts, self._outputs
        if not counts or not outputs or counts.epoch != outputs.epoch:
            return []
        sensed = dict(
            zip(counts.names, zip(counts.totals, counts.edge_times, strict=True), strict=True)
        )
        leases = []
        for output in outputs.motors:
            servo = self._servos.get(output.motor)
            if servo and servo.busy:
                reading = Reading(counts.epoch, counts.time, output, *sensed.get(output.motor, ()))
                if lease := servo.step(reading):
                    leases.append(lease)
        return leases

    def _finish_if_at_rest(self, run: _Run) -> None:
        if run.counts:
            for motor in run.goal.targets:
                if failure := self._servos[motor].failure:
                    self._cut_short(run, Ending.FAILED, failure)
        if (run.counts or run.cut_short) and not any(self._servos[m].busy for m in run.motors):
            self._finish(run, *(run.cut_short or (Ending.DONE, "")))

    def _cut_short(self, run: _Run, ending: Ending, message: str) -> None:
        run.cut_short = run.cut_short or (ending, message)
        self._halt(run)

    def _finish(self, run: _Run, ending: Ending, message: str) -> None:
        self._halt(run)
        closures = 0
        if run.outputs and self._outputs and run.outputs.epoch == self._outputs.epoch:
            closures = _closures(self._outputs, run.motors) - _closures(run.outputs, run.motors)
        run.goal.outcome = Outcome(ending, message, closures)
        del self._runs[run.motors]

    def _halt(self, run: _Run) -> None:
        for motor in run.motors:
            self._servos[motor].halt()


def _stopped(outputs: Outputs) -> str:
    return f"Stopped: {outputs.stop_reason}. Call reset, then send a new goal."


def _closures(outputs: Outputs, motors: tuple[str, ...]) -> int:
    return sum(output.closures for output in outputs.motors if output.motor in motors)
