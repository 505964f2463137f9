"""Turns goals into commands: one goal for the joints and one for the gripper at a time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from mouse_arm.control.goal import (
    ArmFault,
    Cause,
    Ending,
    Goal,
    Outcome,
    Refusal,
    ToleranceMiss,
    stop_message,
)
from mouse_arm.control.jobs import following, gripping, homing, jogging, moving
from mouse_arm.control.servo_bank import DEVICE_TIMEOUT, STALE, Procedure, ServoBank
from mouse_arm.control.trajectory import Tolerances, Trajectory
from mouse_arm.control.uncertainty import uncertainty_warnings
from mouse_arm.errors import InputError
from mouse_arm.messages.command import Command
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import GRIPPER, Drivetrain

Job = Callable[[ServoBank, Goal], Procedure]

# A goal sent just after `reset` may arrive before the outputs that show the cleared latch.
_RESET_GRACE = 0.15  # s
_DISCOVERY = 10.0  # s that DDS may take to connect a topic
_LONGEST_COAST = 1.0  # s that a goal which is cut short waits for rest; a welded relay has none
_SILENCE = "no fresh counts arrive: the hardware process died or froze, or a link is cut"
_RESTART = "the device restarted"
_SHORTEST_PERIOD = 0.007  # s between commands, which a serial line has room for


@dataclass
class _Run:
    """A goal's state: first awaiting acceptance, then the joints' rest, and then running."""

    goal: Goal
    job: Job
    motors: tuple[str, ...]
    is_dry_run: bool = False
    waiting_since: float = math.inf
    outputs: Outputs | None = None  # as they were when the goal was accepted
    procedure: Procedure | None = None
    cut_short: Outcome | None = None  # its outcome, once the motors are at rest
    cut_at: float = math.inf


class MotionController:
    """Runs goals. Call `update` with every sample of the counts, and send what it returns.

    A new goal preempts the running one, and begins once the joints are at rest. A refused goal
    disturbs nothing.
    """

    def __init__(
        self,
        drivetrain: Drivetrain,
        on_forecast: Callable[[Goal], None] = lambda goal: None,
        on_accepted: Callable[[Goal], None] = lambda goal: None,
    ) -> None:
        """Both callbacks run before their goal moves anything. Few goals get a forecast."""
        self.estimator = drivetrain.estimator()
        self._on_forecast = on_forecast
        self._on_accepted = on_accepted
        self._joints = drivetrain.arm.names
        self._drivetrain = drivetrain
        self._jog = jogging.JogRequest(drivetrain)
        self._jog_goal = Goal()  # the latest
        self._waiting: list[_Run] = []
        self._runs: dict[tuple[str, ...], _Run] = {}
        self._outputs: Outputs | None = None
        self._bank: ServoBank | None = None
        self._fault = ""  # found by the controller; kept until the device reports its stop
        self._time = -math.inf  # of the last step

    @property
    def positions(self) -> dict[str, float]:
        return {name: joint.position for name, joint in self.estimator.joints.items()}

    @property
    def uncertainty(self) -> dict[str, float]:
        joints = self.estimator.joints
        return {
            axis.name: axis.uncertainty(joint.lost, joint.referenced)
            for axis in self._drivetrain.axes
            if (joint := joints.get(axis.name))
        }

    @property
    def busy(self) -> bool:
        return bool(self._waiting or self._runs)

    def move(self, names: Sequence[str], positions: Sequence[float], speed: float = 1.0) -> Goal:
        return self._submit(partial(moving.move, names, positions, speed))

    def move_by(self, names: Sequence[str], distances: Sequence[float], speed: float = 1.0) -> Goal:
        return self._submit(partial(moving.move_by, names, distances, speed))

    def follow(self, trajectory: Trajectory, tolerances: Tolerances | None = None) -> Goal:
        tolerances = tolerances or Tolerances()
        return self._submit(partial(following.follow, trajectory, tolerances))

    def try_out(self, trajectory: Trajectory) -> Goal:
        """Check a trajectory and compute its forecast, without moving."""
        goal = self._submit(partial(following.try_out, trajectory))
        self._waiting[-1].is_dry_run = True
        return goal

    def home(self, names: Sequence[str] = (), here: bool = False) -> Goal:
        return self._submit(partial(homing.home, names, here))

    def grip(self, close: bool) -> Goal:
        return self._submit(partial(gripping.grip, close), (GRIPPER,))

    def jog(self, names: Sequence[str], velocities: Sequence[float]) -> Goal | None:
        """Take a jog message; returns a goal if that starts a jog. Raises `InputError`.

        Only the first of an unbroken series does, so a held key cannot resume after a stop.
        """
        jog, last = self._jog, self._jog_goal.outcome
        was_cut_short = last and last.ending is not Ending.DONE
        was_held = jog.is_held(self._time) if was_cut_short else bool(jog.wanted(self._time))
        jog.ask(names, velocities, self._time)
        if was_held or not jog.wanted(self._time):
            return None
        self._jog_goal = self._submit(jog.run)
        return self._jog_goal

    def cancel(self, goal: Goal | None = None, message: str = "Canceled.") -> None:
        """Cancel a goal or, by default, every goal of the joints."""
        outcome = Outcome(Ending.CANCELED, message)
        for run in [*self._waiting, *self._runs.values()]:
            if run.goal is goal or (goal is None and run.motors == self._joints):
                self._cut_short(run, outcome)

    def abandon(self, reason: str) -> Command:
        """Fail every goal at once. Returns the command that ends their drives."""
        for run in [*self._waiting, *self._runs.values()]:
            self._finish(run, run.cut_short or Outcome(Ending.FAILED, reason))
        return self._step_bank(self._bank, may_hold=False) if self._bank else Command()

    def give_up_waiting(self) -> Command:
        """Fail every goal after a timeout of the counts, so that none can resume later."""
        self._fault = _SILENCE if self._runs else self._fault
        return self.abandon(stop_message(_SILENCE) if self._runs else f"{_SILENCE.capitalize()}.")

    @property
    def is_ready(self) -> bool:
        """Whether it has the device's counts and outputs, and so can drive and hold the arm."""
        return self._bank is not None

    def observe(self, outputs: Outputs) -> None:
        known = self._outputs
        if not known or known.epoch != outputs.epoch or known.time <= outputs.time:
            self._outputs = outputs
            self._fault = "" if outputs.stopped else self._fault
        for run in list(self._runs.values()):
            if self._outputs and run.outputs and self._outputs.epoch == run.outputs.epoch:
                self._check_stop_latch(run, run.outputs, self._outputs)

    def update(self, counts: Counts) -> Command | None:
        """Step the controller, and return its command. None for a repeated or late sample."""
        if not self.estimator.update(counts):
            return None
        if self._bank and counts.epoch != self._bank.counts.epoch:
            self._bank, self._fault = None, _RESTART if self._runs else self._fault
            self.abandon(stop_message(_RESTART))
        elif 0 <= counts.time - self._time < _SHORTEST_PERIOD:
            return Command()
        gap, self._time = counts.time - self._time, counts.time
        self._jog.note_sample(counts.time)
        if (bank := self._current_bank(counts)) is None:
            return Command()

        if self._runs and gap > DEVICE_TIMEOUT:
            self._fail_all(STALE, bank)
        for run in list(self._waiting):
            self._accept(run, bank)
        for run in list(self._runs.values()):
            self._advance(run, bank)
        return self._step_bank(bank)

    def _submit(self, job: Job, motors: tuple[str, ...] = ()) -> Goal:
        self._waiting.append(_Run(Goal(), job, motors or self._joints))
        return self._waiting[-1].goal

    def _current_bank(self, counts: Counts) -> ServoBank | None:
        outputs = self._outputs
        if outputs is None or outputs.epoch != counts.epoch:
            for run in list(self._waiting):
                if self._has_waited(run, _DISCOVERY):
                    message = "No outputs are heard. Is relay_actuator running?"
                    self._finish(run, Outcome(Ending.FAILED, message))
            return None
        self._bank = self._bank or ServoBank(self._drivetrain, self.estimator, counts, outputs)
        self._bank.counts, self._bank.outputs = counts, outputs
        self._fault = "" if outputs.stopped else self._fault
        return self._bank

    def _has_waited(self, run: _Run, seconds: float) -> bool:
        run.waiting_since = min(run.waiting_since, self._time)
        return self._time - run.waiting_since > seconds

    def _accept(self, run: _Run, bank: ServoBank) -> None:
        if run.is_dry_run:
            self._advance_dry_run(run, bank)
        elif bank.outputs.stopped or self._fault:
            if self._has_waited(run, _RESET_GRACE):
                reason = self._fault or bank.outputs.stop_reason
                self._finish(run, Outcome(Ending.STOPPED, stop_message(reason)))
        elif procedure := self._plan(run, bank):
            if older := self._runs.get(run.motors):
                preempted = Outcome(Ending.PREEMPTED, "Preempted by a newer goal.")
                self._finish(older, older.cut_short or preempted)
            self._waiting.remove(run)
            self._runs[run.motors], run.outputs = run, bank.outputs
            run.procedure = None if bank.busy(run.motors) else procedure
            run.goal.accepted = True
            self._on_accepted(run.goal)

    def _advance_dry_run(self, run: _Run, bank: ServoBank) -> None:
        """Step a dry run, which stays in the waiting list and so preempts no goal."""
        run.procedure = run.procedure or self._plan(run, bank)
        try:
            if run.procedure:
                next(run.procedure)
        except StopIteration:
            self._finish(run, Outcome(Ending.DONE))

    def _plan(self, run: _Run, bank: ServoBank) -> Procedure | None:
        try:
            return run.job(bank, run.goal)
        except InputError as error:
            cause = error.cause if isinstance(error, Refusal) else Cause.OTHER
            self._finish(run, Outcome(Ending.REFUSED, str(error), cause=cause))
            return None

    def _advance(self, run: _Run, bank: ServoBank) -> None:
        if run.cut_short:
            if not bank.busy(run.motors) or self._time - run.cut_at > _LONGEST_COAST:
                self._finish(run, run.cut_short)
            return
        if not run.procedure and not bank.busy(run.motors):
            run.procedure = self._plan(run, bank)  # again, from where the joints came to rest
        forecast = run.goal.forecast
        try:
            if run.procedure:
                next(run.procedure)
            if run.goal.forecast != forecast:
                self._on_forecast(run.goal)
        except StopIteration:
            self._finish(run, Outcome(Ending.DONE))
        except ToleranceMiss as miss:
            self._cut_short(run, Outcome(Ending.FAILED, str(miss), cause=miss.cause))
        except ArmFault as fault:
            self._fail_all(str(fault), bank)

    def _step_bank(self, bank: ServoBank, may_hold: bool = True) -> Command:
        try:
            command = bank.step(may_hold and not self._fault)
        except ArmFault as fault:
            self._fail_all(str(fault), bank)
            command = Command()
        return replace(command, stop=self._fault)

    def _fail_all(self, fault: str, bank: ServoBank) -> None:
        self._fault = "" if bank.outputs.stopped else self._fault or fault
        for run in list(self._runs.values()):
            self._cut_short(run, Outcome(Ending.FAILED, stop_message(fault)))

    def _check_stop_latch(self, run: _Run, before: Outputs, now: Outputs) -> None:
        if now.stops != before.stops:
            if run.cut_short and run.cut_short.ending is Ending.STOPPED:
                run.cut_short = None  # the reason may have grown, as by a relay that did not open
            self._cut_short(run, Outcome(Ending.STOPPED, stop_message(now.stop_reason)))

    def _cut_short(self, run: _Run, outcome: Outcome) -> None:
        if run in self._waiting:
            self._finish(run, outcome)
        elif self._bank:
            run.cut_short, run.cut_at = run.cut_short or outcome, min(run.cut_at, self._time)
            self._bank.halt(run.motors)

    def _finish(self, run: _Run, outcome: Outcome) -> None:
        closures = 0
        if run in self._waiting:
            self._waiting.remove(run)
        else:
            del self._runs[run.motors]
            if self._bank and run.outputs:
                self._bank.halt(run.motors)
                closures = _closures(self._bank.outputs, run) - _closures(run.outputs, run)
        if outcome.ending is Ending.DONE and run.motors == self._joints:
            doubts = uncertainty_warnings(self._drivetrain, self.estimator.joints)
            outcome = replace(outcome, message=" ".join([*run.goal.warnings, *doubts]))
        run.goal.outcome = replace(
            outcome, closures=closures, holding=run.goal.holding, uncertainty=self.uncertainty
        )


def _closures(outputs: Outputs, run: _Run) -> int:
    return sum(output.closures for output in outputs.motors if output.motor in run.motors)
