"""An arm and its controller in one loop, without ROS."""

import time
from collections.abc import Callable, Mapping, Sequence

from mouse_arm import interrupts
from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Goal, Outcome
from mouse_arm.control.stops import StopCounter
from mouse_arm.control.trace import Trace
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.hardware.device import Actuator
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.safety.supervisor import Supervisor
from mouse_arm.sim.arm.assembly import SimulatedArm

PERIOD = 0.01  # s between samples, as sensor_driver has it

_SILENCE = 1.0  # s without fresh counts before a goal fails
_SETTLING = 0.3  # s for a potentiometer's filter


class LiveRobot:
    """A `Robot` on a real device, in real time."""

    def __init__(self, drivetrain: Drivetrain, device: Actuator, at_origin: bool = False) -> None:
        self.positions: dict[str, float] = {}
        self.outputs = Outputs(0, 0.0, (), False, 0, "")
        self.stops = StopCounter()
        self.trace: Trace | None = None
        self.supervisor = Supervisor(device, drivetrain, at_origin)
        self.controller = MotionController(drivetrain)
        self._began = time.monotonic()
        self._heard = 0.0
        self.wait(_SETTLING if any(axis.sensor.noise for axis in drivetrain.axes) else PERIOD)

    def tick(self) -> None:
        """One sample: time passes, the controller sees the counts, and its command arrives."""
        interrupts.check()
        self._pass_time()
        counts = self.supervisor.counts()
        for outputs in self.supervisor.take_changes():
            self.controller.observe(outputs)
            self.outputs = outputs
            self.stops.observe(outputs)
            if self.trace:
                self.trace.add_outputs(outputs.time + self._device_start(), outputs)
        if (command := self.controller.update(counts)) is not None:
            self._heard = self.now()
        elif self.now() - self._heard > _SILENCE:
            command = self.controller.give_up_waiting()
        if command:
            self.supervisor.command(command)
        self.positions = self.sensed()
        if self.trace:
            self.trace.add_positions(self.now(), self.positions)

    def finish(self, goal: Goal) -> Outcome:
        while goal.outcome is None:
            self.tick()
        return goal.outcome

    def now(self) -> float:
        return time.monotonic() - self._began

    def move(self, targets: Mapping[str, float]) -> Outcome:
        return self.finish(self.controller.move(list(targets), list(targets.values())))

    def follow(self, trajectory: Trajectory) -> Outcome:
        return self.finish(self.controller.follow(trajectory))

    def home(self, names: Sequence[str] = (), here: bool = False) -> Outcome:
        return self.finish(self.controller.home(names, here))

    def grip(self, close: bool) -> Outcome:
        return self.finish(self.controller.grip(close))

    def wait(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        end = self.now() + seconds - PERIOD / 2
        while self.now() < end and not until():
            self.tick()

    def sensed(self) -> dict[str, float]:
        return self.controller.positions

    def true(self) -> dict[str, float]:
        return {}

    def _pass_time(self) -> None:
        time.sleep(PERIOD - self.now() % PERIOD)

    def _device_start(self) -> float:
        return self.supervisor.started - self._began


class DirectRobot(LiveRobot):
    """A `Robot` on the simulator, in virtual time.

    `actual` is what the simulated arm is like, if not as its rig says. With `start` it begins
    there, unreferenced.
    """

    def __init__(
        self,
        drivetrain: Drivetrain,
        seed: int,
        actual: Drivetrain | None = None,
        start: Mapping[str, float] | None = None,
    ) -> None:
        self.arm = SimulatedArm(actual or drivetrain, seed, start)
        super().__init__(drivetrain, self.arm.device, at_origin=start is None)

    def now(self) -> float:
        return self.arm.plant.now

    def true(self) -> dict[str, float]:
        return self.arm.plant.positions()

    def _pass_time(self) -> None:
        self.arm.advance(self.now() + PERIOD)

    def _device_start(self) -> float:
        return self.supervisor.started
