"""A simulated arm with the production tight loop in front of it."""

from mouse_arm.devices.parallel_port import PortPins
from mouse_arm.devices.tight_loop import TightLoop
from mouse_arm.rig.wiring import ParallelPort, Wiring
from mouse_arm.sensing.counts import Counts
from mouse_arm.sim.plant import Plant
from mouse_arm.sim.port import SimulatedPort


class SimulatedArm:
    """Starts at rest at its origin. The loop is polled at every edge, and whenever it is due."""

    def __init__(self, wiring: Wiring, seed: int) -> None:
        self.plant = Plant(wiring, seed)
        on_port = isinstance(wiring.device, ParallelPort)
        self.loop = TightLoop(
            wiring, PortPins(SimulatedPort(self.plant)) if on_port else self.plant
        )

    def advance(self, time: float) -> None:
        while self.plant.now < time:
            self.plant.run_until_edge(min(time, self.loop.next_due()))
            self.loop.poll(self.plant.now)

    def counts(self) -> Counts:
        return self.loop.counts()
