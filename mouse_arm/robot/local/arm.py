"""An arm's supervisor and controller in one loop, on the simulator or on real devices."""

import time
from collections import deque
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Goal, Outcome
from mouse_arm.hardware.device import Actuator
from mouse_arm.hardware.opening import open_devices
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.robot.link import STOP_REASON, ArmLink, Request
from mouse_arm.robot.local.worker import Worker
from mouse_arm.safety.supervisor import Supervisor
from mouse_arm.sim.arm.assembly import SimulatedArm
from mouse_arm.sim.arm.plant import Plant
from mouse_arm.tasks.steps import Grip, Home, Move, MoveBy

PERIOD = 0.01  # s between samples, as sensor_driver has it

_SILENCE = 1.0  # s without fresh counts before a goal fails
_SETTLING = 0.3  # s for a potentiometer's filter, and for a loaded joint to slip
_LIFTING = 1.0  # s more, for its servo to bring it back
_KEPT_CHANGES = 256  # of the outputs, for a caller that is busy


class ControlLoop(ArmLink):
    """Runs only while it is ticked, and by default in real time."""

    def __init__(
        self, drivetrain: Drivetrain, device: Actuator, known: Mapping[str, float] | None = None
    ) -> None:
        """With `known`, the joints start referenced at those positions."""
        super().__init__(drivetrain)
        self.supervisor = Supervisor(device, drivetrain, at_origin=False)
        if known:
            totals = {axis.name: axis.total(known[axis.name]) for axis in drivetrain.axes}
            self.supervisor.references.start_at(totals)
        self.controller = MotionController(drivetrain)
        self._goal = Goal()
        self._heard = 0.0
        on_relays = all(axis.require_motor().on_relays for axis in drivetrain.axes)
        self.wait(PERIOD if on_relays else _SETTLING)
        if any(motor.active for motor in self.outputs.motors):
            self.wait(_LIFTING)

    def begin(self, request: Request) -> None:
        match request:
            case Move(values, speed) | MoveBy(values, speed):
                move = (
                    self.controller.move if isinstance(request, Move) else self.controller.move_by
                )
                self._goal = move(list(values), list(values.values()), speed)
            case Home(joints, here):
                self._goal = self.controller.home(joints, here)
            case Grip(close):
                self._goal = self.controller.grip(close)
            case _:
                self._goal = self.controller.follow(request)

    def outcome(self) -> Outcome | None:
        return self._goal.outcome

    def cancel(self) -> None:
        self.controller.cancel(self._goal)

    def send_stop(self) -> None:
        self.supervisor.stop(STOP_REASON)

    def send_reset(self) -> str:
        return self.supervisor.reset()

    def counts(self) -> Counts:
        return self._counts

    def advance(self) -> None:
        self._pass_time()
        self._counts = self.supervisor.counts()
        for outputs in self.supervisor.take_changes():
            self.controller.observe(outputs)
            self._note_outputs(self.supervisor.started + outputs.time, outputs)
        if (command := self.controller.update(self._counts)) is not None:
            self._heard = self.now()
        elif self.now() - self._heard > _SILENCE:
            command = self.controller.give_up_waiting()
        if command:
            self.supervisor.command(command)
        self._note_positions(self._clock(), self.controller.positions)

    def refresh(self) -> None:
        """Nothing happens between ticks, so there is nothing to catch up on."""

    def close(self) -> None:
        self.supervisor.close()

    def finish(self, goal: Goal) -> Outcome:
        """Wait for a goal that was given to `controller` directly."""
        while goal.outcome is None:
            self.tick()
        return goal.outcome

    def _pass_time(self) -> None:
        time.sleep(PERIOD - self.now() % PERIOD)


class SimulatedLink(ControlLoop):
    """The simulator, in virtual time.

    `actual` describes the simulated arm, where that differs from what the controller is told.
    With `start` the arm begins at those positions, unreferenced. A `plant` replaces the built-in
    motors and mechanics, and the arm begins referenced where that says it is.
    """

    def __init__(
        self,
        drivetrain: Drivetrain,
        seed: int,
        actual: Drivetrain | None = None,
        start: Mapping[str, float] | None = None,
        plant: Plant | None = None,
    ) -> None:
        self.arm = SimulatedArm(actual or drivetrain, seed, start, plant)
        super().__init__(drivetrain, self.arm.device, self.true() if start is None else None)

    def true(self) -> dict[str, float]:
        return self.arm.plant.positions()

    def _clock(self) -> float:
        return self.arm.plant.now

    def _pass_time(self) -> None:
        self.arm.advance(self._clock() + PERIOD)


class _Status(NamedTuple):
    positions: dict[str, float]
    changes: list[tuple[float, Outputs]]  # since the last status, with their monotonic times
    outcome: Outcome | None


class _DeviceLoop(ControlLoop):
    """The control loop on real devices, inside the worker process."""

    def __init__(self, drivetrain: Drivetrain) -> None:
        self._changes: deque[tuple[float, Outputs]] = deque(maxlen=_KEPT_CHANGES)
        device = open_devices(drivetrain)
        assert isinstance(device, Actuator)
        super().__init__(drivetrain, device)

    def status(self) -> _Status:
        changes = list(self._changes)
        self._changes.clear()
        # An interrupted caller drops a reply, so the latest outputs are in every one.
        return _Status(self.positions, changes or [(self._clock(), self.outputs)], self.outcome())

    def _note_outputs(self, clock: float, outputs: Outputs) -> None:
        self.outputs = outputs
        self._changes.append((clock, outputs))


class DeviceLink(ArmLink):
    """Real devices. Their control loop runs in a worker process, whatever the caller does."""

    def __init__(self, drivetrain: Drivetrain) -> None:
        self._worker = Worker(partial(_DeviceLoop, drivetrain))
        super().__init__(drivetrain)
        self.advance()

    def begin(self, request: Request) -> None:
        self._outcome: Outcome | None = None
        self._worker.call("begin", request)

    def outcome(self) -> Outcome | None:
        return self._outcome

    def cancel(self) -> None:
        self._worker.call("cancel")

    def send_stop(self) -> None:
        self._worker.call("send_stop")

    def send_reset(self) -> str:
        return str(self._worker.call("send_reset"))

    def counts(self) -> Counts:
        counts: Counts = self._worker.call("counts")
        return counts

    def advance(self) -> None:
        positions, changes, self._outcome = self._worker.call("status")
        for clock, outputs in changes:
            self._note_outputs(clock, outputs)
        self._note_positions(self._clock(), positions)

    def refresh(self) -> None:
        self.advance()

    def close(self) -> None:
        self._worker.close()
