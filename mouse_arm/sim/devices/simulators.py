"""The table of simulators, by type of device."""

from collections.abc import Callable
from typing import Protocol

from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.loop.pins import Pins
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.hardware.parallel_port.entry import ParallelPort
from mouse_arm.hardware.parallel_port.registers import PortPins
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.hardware.usb_mouse.entry import UsbMouse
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


class _BareLoop:
    """A tight loop that the host runs itself."""

    def __init__(self, pinout: Pinout, pins: Pins) -> None:
        self.driver = TightLoop(pinout, pins)

    def poll(self, now: float) -> None:
        self.driver.sample(now)
        self.driver.poll(now)

    def next_due(self) -> float:
        return self.driver.next_due()


_SIMULATORS: dict[type[DeviceEntry], Callable[[Pinout, Connector], SimulatedDevice]] = {
    ParallelPort: lambda pinout, wires: _BareLoop(pinout, PortPins(SimulatedPort(wires))),
    Arduino: SimulatedBoard,
    UsbMouse: SimulatedMouse,
}


def simulate(pinout: Pinout, connector: Connector) -> SimulatedDevice:
    """A type that is not in the table gets a tight loop directly on the plant's wires."""
    return _SIMULATORS.get(type(pinout.device), _BareLoop)(pinout, connector)
