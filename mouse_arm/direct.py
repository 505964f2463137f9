"""The simulated arm and its controller in one loop, without ROS and in virtual time."""

from collections.abc import Mapping

from mouse_arm import interrupts
from mouse_arm.control.controller import MotionController
from mouse_arm.control.goal import Goal, Outcome
from mouse_arm.control.runner import Trace
from mouse_arm.rig.wiring import Wiring
from mouse_arm.sim.arm import SimulatedArm

PERIOD = 0.01  # s between samples, as sensor_driver has it


class DirectRobot:
    """A `Robot`. `actual` is what the simulated arm is like, if not as its rig says."""

    def __init__(self, wiring: Wiring, seed: int, actual: Wiring | None = None) -> None:
        self.trace = Trace()
        self.arm = SimulatedArm(actual or wiring, seed)
        self.controller = MotionController(wiring)
        self.tick()

    def tick(self) -> None:
        """One sample: time passes, the controller sees the counts, and its leases arrive."""
        interrupts.check()
        loop = self.arm.device
        self.arm.advance(self.now() + PERIOD)
        for outputs in loop.take_changes():
            self.controller.observe(outputs)
            self.trace.outputs.append((outputs.time, outputs))
        if leases := self.controller.update(loop.counts()):
            loop.command(leases)
        self.trace.add_positions(self.now(), self.sensed())

    def finish(self, goal: Goal) -> Outcome:
        while goal.outcome is None:
            self.tick()
        return goal.outcome

    def now(self) -> float:
        return self.arm.plant.now

    def move(self, targets: Mapping[str, float]) -> Outcome:
        return self.finish(self.controller.move(list(targets), list(targets.values())))

    def grip(self, close: bool) -> Outcome:
        return self.finish(self.controller.grip(close))

    def wait(self, seconds: float) -> None:
        for _ in range(round(seconds / PERIOD)):
            self.tick()

    def sensed(self) -> dict[str, float]:
        return self.controller.positions

    def true(self) -> dict[str, float]:
        return self.arm.plant.positions()
