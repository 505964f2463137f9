"""A simulated arm with the production drivers in front of it."""

from collections.abc import Mapping
from typing import Protocol

from mouse_arm.hardware.combination import Combination
from mouse_arm.hardware.device import Actuator, Device
from mouse_arm.hardware.loop.pins import Pins
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.hardware.parallel_port.registers import PortPins
from mouse_arm.hardware.pinout import Arduino, ParallelPort, Pinout, UsbMouse
from mouse_arm.messages.counts import Counts
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.sim.arm.plant import Plant
from mouse_arm.sim.devices.arduino.device import SimulatedBoard
from mouse_arm.sim.devices.connector import Connector
from mouse_arm.sim.devices.parallel_port import SimulatedPort
from mouse_arm.sim.devices.usb_mouse import SimulatedMouse


class SimulatedDevice(Protocol):
    """A device in virtual time, which is also its driver's host clock."""

    @property
    def driver(self) -> Device: ...

    def poll(self, now: float) -> None:
        """Called at every edge of the plant, and whenever it is due."""

    def next_due(self) -> float: ...


class SimulatedArm:
    """Starts at rest: at its origin, but for the joints in `start`."""

    def __init__(
        self, drivetrain: Drivetrain, seed: int, start: Mapping[str, float] | None = None
    ) -> None:
        self.plant = Plant(drivetrain, seed, start)
        self.parts = [
            _simulate(pinout, Connector(self.plant, pinout)) for pinout in drivetrain.pinouts()
        ]
        drivers = [part.driver for part in self.parts]
        lone = drivers[0] if len(drivers) == 1 else None
        self.device: Actuator = (
            lone if isinstance(lone, Actuator) else Combination(drivers, list(drivetrain.channels))
        )

    def advance(self, time: float) -> None:
        while self.plant.now < time:
            self.plant.run_until_edge(min(time, *(part.next_due() for part in self.parts)))
            for part in self.parts:
                part.poll(self.plant.now)

    def counts(self) -> Counts:
        return self.device.counts()


class _BareLoop:
    """A tight loop that the host runs itself."""

    def __init__(self, pinout: Pinout, pins: Pins) -> None:
        self.driver = TightLoop(pinout, pins)

    def poll(self, now: float) -> None:
        self.driver.sample(now)
        self.driver.poll(now)

    def next_due(self) -> float:
        return self.driver.next_due()


def _simulate(pinout: Pinout, connector: Connector) -> SimulatedDevice:
    match pinout.device:
        case ParallelPort():
            return _BareLoop(pinout, PortPins(SimulatedPort(connector)))
        case Arduino():
            return SimulatedBoard(pinout, connector)
        case UsbMouse():
            return SimulatedMouse(pinout, connector)
        case _:
            return _BareLoop(pinout, connector)
