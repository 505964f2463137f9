from pathlib import Path

import pytest

from mouse_arm import load_rig
from mouse_arm.hardware.parallel_port.entry import PORT_INPUTS, PORT_OUTPUTS, ParallelPort
from mouse_arm.hardware.parallel_port.registers import PortPins, boot_warning
from mouse_arm.hardware.pinout import Bridge, Motor, Pinout
from mouse_arm.sim.arm.world import World
from mouse_arm.sim.devices.connector import Connector
from mouse_arm.sim.devices.parallel_port import SimulatedPort


class Registers:
    status = data = control = 0

    def read_status(self):
        return self.status

    def write_data(self, value):
        self.data = value

    def write_control(self, value):
        self.control = value


class Socket:
    inputs = outputs = 0

    def read(self):
        return self.inputs

    def write(self, levels):
        self.outputs = levels


# From IEEE 1284's register map: 0x80 is all inputs low, and 0x0B all control lines low.
@pytest.mark.parametrize(
    ("status", "pin"), [(0x88, 15), (0x90, 13), (0xA0, 12), (0xC0, 10), (0x00, 11)]
)
def test_each_status_bit_is_its_pin(status, pin):
    registers = Registers()
    registers.status = status
    assert PortPins(registers).read() == 1 << pin


@pytest.mark.parametrize(
    ("pin", "data", "control"),
    [(2, 0x01, 0x0B), (9, 0x80, 0x0B), (1, 0, 0x0A), (14, 0, 0x09), (16, 0, 0x0F), (17, 0, 0x03)],
)
def test_each_output_pin_is_its_register_bit(pin, data, control):
    registers = Registers()
    PortPins(registers).write(1 << pin)
    assert (registers.data, registers.control) == (data, control)


def test_the_simulated_port_carries_every_pin():
    connector = Socket()
    pins = PortPins(SimulatedPort(connector))
    for pin in PORT_OUTPUTS:
        pins.write(1 << pin)
        assert connector.outputs == 1 << pin
    for pin in PORT_INPUTS:
        connector.inputs = 1 << pin
        assert pins.read() == 1 << pin


def test_opening_the_port_closes_no_relay_of_the_bundled_rig():
    plant = World(load_rig("cylindrical").drivetrain, seed=0)
    SimulatedPort(Connector(plant, plant.drivetrain.pinouts()[0]))
    plant.run_until_edge(1.0)
    assert [relay.closed for pair in plant.relays.values() for relay in pair] == [False] * 10


@pytest.mark.parametrize(
    ("bridge", "heartbeat", "words"),
    [
        (Bridge(2, 17), None, None),
        (Bridge(1, 4, active_low=True), None, None),
        (Bridge(4, 5), None, 'closed on pin 4 ("lift"). Keep'),
        (Bridge(14, 16), None, 'pin 14 ("lift"), pin 16'),
        (Bridge(2, 3, active_low=True), None, "closed on pin 2"),
        (Bridge(2, 3, active_low=True), 17, "hardware enable on pin 17"),
    ],
)
def test_relays_that_the_boot_closes_are_warned_of(bridge, heartbeat, words):
    port = ParallelPort("port", Path(), heartbeat)
    warning = boot_warning(Pinout(port, {}, {"lift": Motor(bridge)}), heartbeat)
    assert words in warning if words else not warning
