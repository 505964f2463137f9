"""`wiring`: print what goes to which pin."""

import argparse
from collections.abc import Iterator
from typing import NamedTuple

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import print_json, results, text_table
from mouse_arm.errors import InputError
from mouse_arm.hardware.arduino.pins import SHIELD, SHIELD_MOTORS, SHIELD_PINS, SPI_PINS
from mouse_arm.hardware.pinout import (
    Bridge,
    Input,
    MouseAxis,
    Pinout,
    Potentiometer,
    Quadrature,
    Xor,
)
from mouse_arm.rig.drivetrain import GRIPPER
from mouse_arm.rig.load import load_rig


class _Wire(NamedTuple):
    pin: int | str  # text for what is no pin: a mouse's axis, or a shield's terminals
    direction: str
    part: str
    signal: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    if not rig.drivetrain:
        raise InputError(f'{rig.path}: has no "wiring" section. Add one, or name another rig.')
    devices = []
    for pinout in rig.drivetrain.pinouts():
        device, wires = pinout.device, _sorted_wires(pinout, by_sensor=rig.arm is None)
        path, pins = str(device.path), [wire._asdict() for wire in wires]
        hazard = device.check_wiring(pinout)
        kind, warning = device.TYPE, hazard.message if hazard else ""
        devices.append(
            {"name": device.name, "type": kind, "path": path, "pins": pins, "warning": warning}
        )
        if not args.json:
            table = text_table(_Wire._fields)
            for wire in wires:
                table.add_row(*map(str, wire))
            results.print(f"{device.name}: {kind} at {path}\n{device.ADVICE}")
            results.print(table)
            if warning:
                results.print(f"Warning: {warning}", style="yellow")
    if args.json:
        print_json({"devices": devices})
    return 0


def _sorted_wires(pinout: Pinout, by_sensor: bool) -> list[_Wire]:
    wires = dict.fromkeys(_wires(pinout, by_sensor))
    return [
        wire._replace(pin=pinout.device.pin_name(wire.pin)) if isinstance(wire.pin, int) else wire
        for wire in sorted(wires, key=lambda wire: (isinstance(wire.pin, str), wire.pin))
    ]


def _wires(pinout: Pinout, by_sensor: bool) -> Iterator[_Wire]:
    for name, source in pinout.inputs.items():
        # A ball's or a plane's inputs are named a_x and a_y, for the sensor a.
        sensor, _, axis = name.rpartition("_") if by_sensor else (name, "", "")
        yield from _input_wires(sensor, axis.upper(), source)
    for name, motor in pinout.motors.items():
        yield from _motor_wires(name, motor.bridge)
    for name, switch in pinout.switches.items():
        level = "low" if switch.active_low else "high"
        yield _Wire(switch.pin, "in", name, f"{'stop ' * switch.stops}switch, {level} when pressed")
    for pin, (part, signal) in pinout.device.own_outputs().items():
        yield _Wire(pin, "out", part, signal)


def _input_wires(name: str, axis: str, source: Input) -> Iterator[_Wire]:
    match source:
        case Quadrature(a, b):
            yield _Wire(a, "in", name, f"sensor, line {axis}A")
            yield _Wire(b, "in", name, f"sensor, line {axis}B")
        case Xor(pin):
            yield _Wire(pin, "in", name, "sensor, A xor B")
        case Potentiometer(pin):
            yield _Wire(pin, "in", name, "potentiometer, wiper")
        case MouseAxis(chip=chip) if chip:
            yield _Wire(chip.select, "out", name, f"{chip.model}, NCS")
            for pin, line in zip(SPI_PINS, ("MOSI", "MISO", "SCLK"), strict=True):
                yield _Wire(pin, "in" if line == "MISO" else "out", "all SPI sensors", line)
        case MouseAxis():
            yield _Wire(source.axis, "in", name, f"motion{', reversed' * source.reversed}")


def _motor_wires(name: str, bridge: Bridge) -> Iterator[_Wire]:
    if bridge.forward >= SHIELD and bridge.pwm is not None:
        channel = next(key for key, pins in SHIELD_MOTORS.items() if pins[2] == bridge.pwm)
        yield _Wire(f"M{channel}", "out", name, "motor, at the shield's terminals")
        yield _Wire(bridge.pwm, "out", "motor shield", f"PWM of M{channel}")
        for pin, line in zip(SHIELD_PINS, ("clock", "enable", "data", "latch"), strict=True):
            yield _Wire(pin, "out", "motor shield", line)
        return
    kind = "relay" if bridge.pwm is None else "H-bridge"
    level = "low" if bridge.active_low else "high"
    ways = ("close", "open") if name == GRIPPER else ("forward", "reverse")
    for pin, way in zip((bridge.forward, bridge.reverse), ways, strict=True):
        yield _Wire(pin, "out", name, f"{kind}, {way} when {level}")
    if bridge.pwm is not None:
        yield _Wire(bridge.pwm, "out", name, "H-bridge, PWM")
