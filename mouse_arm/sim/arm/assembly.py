"""A simulated arm with the production drivers in front of it."""

from collections.abc import Mapping

from mouse_arm.hardware.combination import Combination
from mouse_arm.hardware.device import Actuator
from mouse_arm.messages.counts import Counts
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.sim.arm.plant import Plant
from mouse_arm.sim.arm.world import World
from mouse_arm.sim.devices.connector import Connector
from mouse_arm.sim.devices.simulators import simulate


class SimulatedArm:
    """A simulated arm with its devices.

    It starts at rest at its origin, except for joints in `start`. With a `plant`, which replaces
    the built-in motors and mechanics, it starts where that says.
    """

    def __init__(
        self,
        drivetrain: Drivetrain,
        seed: int,
        start: Mapping[str, float] | None = None,
        plant: Plant | None = None,
    ) -> None:
        self.plant = World(drivetrain, seed, start, plant)
        self.parts = [
            simulate(pinout, Connector(self.plant, pinout)) for pinout in drivetrain.pinouts()
        ]
        drivers = [part.driver for part in self.parts]
        lone = drivers[0] if len(drivers) == 1 else None
        self.device: Actuator = (
            lone if isinstance(lone, Actuator) else Combination(drivers, list(drivetrain.channels))
        )

    def advance(self, time: float) -> None:
        while self.plant.now < time:
            self.plant.run_until_edge(min(time, *[part.next_due() for part in self.parts]))
            for part in self.parts:
                part.poll(self.plant.now)

    def counts(self) -> Counts:
        return self.device.counts()
