"""The compiled firmware under simavr. Times are the emulated board's, whatever the host's load."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from rich.console import Console
from rich.table import Table

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino.capacity import BITS_IN_A_BYTE, edge_budget
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.arduino.frames import Decoder, Kind
from mouse_arm.hardware.arduino.payloads import CLOCK_WRAP, TICK
from mouse_arm.hardware.pinout import MouseAxis, Pinout, Quadrature, SpiMouse
from mouse_arm.messages.lease import LONGEST_LEASE, Lease
from mouse_arm.rig.load import load_rig

BOARD = Arduino("board", Path("/dev/ttyACM0"))
MODELS = ("adns6010", "adns9800", "pmw3360", "pmw3389")

Row = tuple[str, str, str, bool]  # what, its figure, its target, and whether that is met


def open_desk(pinout: Pinout) -> Any:
    """The tests' emulator, with the production driver in front of it."""
    emulator = import_module("firmware.emulator")
    if not emulator.has_tools():
        raise MouseArmError(f"This benchmark needs: sudo apt install {emulator.PACKAGES}")
    return import_module("firmware.desk").Desk("emulated", pinout).open()


def sensor_rates(model: str, baud: int, rate: int) -> tuple[float, float, int]:
    """Reads and reports a second of four sensors, and the bytes of RAM left."""
    chips = [SpiMouse(model, select, 1600) for select in range(7, 11)]
    inputs = {f"{it.select}{axis}": MouseAxis(axis, chip=it) for it in chips for axis in "xy"}
    desk = open_desk(Pinout(replace(BOARD, baud=baud, rate=rate), dict(inputs)))
    heard = bytearray()

    def overhear(data: bytes) -> bytes:
        heard.extend(data)
        return data

    desk.damage_to_host = overhear
    for chip in chips:
        desk.pins.speeds[chip.select] = (90, -7)
    desk.run(1)
    reports = [payload for kind, payload in Decoder().feed(bytes(heard)) if kind == Kind.REPORT]
    ticks = np.diff([int.from_bytes(payload[:4], "little") for payload in reports]) % CLOCK_WRAP
    read_period = max(np.diff(chip.bursts[-800:]).mean() for chip in desk.firmware.chips.values())
    return 1 / read_period, 1 / (ticks.mean() * TICK), desk.firmware.free_ram()


def sensor_rows() -> Iterator[Row]:
    free = []
    for baud, rate in ((115_200, 250), (500_000, 1000), (1_000_000, 1000)):
        found = [sensor_rates(model, baud, rate) for model in MODELS]
        reads, reports, ram = np.min(found, axis=0)
        free.append(ram)
        is_held = baud < 1_000_000
        yield (
            f"4 SPI sensors at {baud:,} baud, slowest model",
            f"{reads:,.0f} reads, {reports:,.0f} reports/s",
            f"1,000 and {rate:,}" if is_held else "",
            not is_held or min(reads / 1000, reports / rate) > 0.999,
        )
    yield "RAM never touched, 4 SPI sensors", f"{min(free):.0f} bytes", "400", min(free) >= 400


def motor_rows() -> Iterator[Row]:
    """The KSR10's five PWM motors get a new drive every 10 ms, and then the host goes silent."""
    pinout = load_rig("ksr10").require_drivetrain().pinouts()[0]
    desk, random, sent = open_desk(pinout), Random(0), bytearray()

    def overhear(data: bytes) -> bytes:
        sent.extend(data)
        return data

    desk.damage_to_board = overhear
    for step in range(1, 101):
        deadline, epoch = desk.device.counts().time + LONGEST_LEASE, desk.outputs.epoch
        efforts = {name: (-1) ** step * random.uniform(0.2, 1) for name in pinout.motors}
        desk.device.command([Lease(name, step, efforts[name], epoch, deadline) for name in efforts])
        silent_from = desk.now
        desk.run(0.01)
    desk.run(0.5)
    share = len(sent) * BITS_IN_A_BYTE / BOARD.baud
    missed = sum(100 - motor.closures for motor in desk.outputs.motors)
    figure = f"{share:.0%} of the line, {missed} missed"
    yield "5 PWM leases at 100 Hz, 115,200 baud", figure, "0 missed", missed == 0
    dropped_at, levels = desk.firmware.history[-1]
    delay = dropped_at - silent_from
    is_met = delay <= 0.3 and not levels
    yield "outputs off after the last command", f"{delay * 1000:.0f} ms", "300", is_met
    free = desk.firmware.free_ram()
    yield "RAM never touched, 5 motors", f"{free} bytes", "400", free >= 400


def cutoff_row() -> Row:
    desk = open_desk(load_rig("gantry").require_drivetrain().pinouts()[0])
    random, delays = Random(0), []
    for drive_id in range(1, 201):
        desk.lease("lift", drive_id, 1, cutoff=drive_id)
        desk.run(random.uniform(0.005, 0.012))
        edge = desk.now
        desk.turn("lift", 1, interval=0.002)
        delays.append(desk.firmware.history[-1][0] - edge)
    return "edge to cut-off, worst of 200", f"{max(delays) * 1e6:.0f} µs", "", min(delays) > 0


def counts_exactly(sensors: int, interval: float) -> bool:
    inputs = {str(n): Quadrature(2 + 2 * n, 3 + 2 * n) for n in range(sensors)}
    desk = open_desk(Pinout(replace(BOARD, rate=150), dict(inputs)))
    for edge in range(2400):
        desk.turn(str(edge % sensors), 1, interval)
    desk.run(0.2)
    return bool(desk.totals() == dict.fromkeys(inputs, 2400 // sensors) and not desk.lost())


def edge_rows() -> Iterator[Row]:
    for sensors in (1, 4, 8):
        failing = next(us for us in range(45, 0, -1) if not counts_exactly(sensors, us * 1e-6))
        rate, budget = 1e6 / (failing + 1), edge_budget(sensors)
        what = f"edges counted exactly, {sensors} A/B in all"
        yield what, f"{rate:,.0f}/s", f"{budget:,.0f}", rate > budget


def main() -> bool:
    sys.path.append(str(Path(__file__).parents[1] / "test"))
    rows = [*sensor_rows(), *motor_rows(), cutoff_row(), *edge_rows()]
    table = Table("emulated ATmega328P", "measured", "target")
    for what, figure, target, is_met in rows:
        table.add_row(what, figure, target if is_met else f"{target} MISSED")
    Console().print(table)
    return all(row[-1] for row in rows)
