"""Sends a board its pinout, one acknowledged request at a time."""

import math
from collections.abc import Generator, Mapping
from dataclasses import dataclass

from mouse_arm.hardware.arduino import payloads
from mouse_arm.hardware.arduino.chips import MODELS, chips_of, start_chip
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.arduino.frames import Kind, encode
from mouse_arm.hardware.arduino.payloads import NONE, TICK, BoardRequest, Source
from mouse_arm.hardware.arduino.pins import ADNS6010_RESET
from mouse_arm.hardware.pinout import (
    Input,
    MouseAxis,
    Pinout,
    Potentiometer,
    Quadrature,
    SpiMouse,
    Xor,
)
from mouse_arm.messages.counts import new_epoch

_RETRY = 0.1  # s
_ADNS6010_WAKING = 180  # ms after its reset


@dataclass(frozen=True)
class Start:
    """The result of a handshake, from which an epoch begins."""

    epoch: int
    origin: int  # the board's clock
    faults: dict[SpiMouse, str]  # the chips that could not be started, and why


class Handshake:
    """One set-up. Send what `due` returns and pass on every reply, until there is a `result`."""

    def __init__(
        self, pinout: Pinout, board: Arduino, sroms: Mapping[SpiMouse, bytes], stopped: bool
    ) -> None:
        self.result: Start | None = None
        self.answers = 0
        epoch = new_epoch()
        self._first_number = epoch  # so that a reply to an earlier host is unlikely to match
        self._script = _script(pinout, board, sroms, epoch, stopped)
        self._request = next(self._script)
        self._send_at = -math.inf

    def due(self, now: float) -> bytes:
        if self.result or now < self._send_at:
            return b""
        request = self._request
        self._send_at = now + _RETRY + request.pause / 1000
        head = payloads.REQUEST.pack(self._number, request.pause)
        return encode(request.kind, head + request.payload)

    def read_reply(self, number: int, value: int) -> None:
        if self.result or number != self._number:
            return
        self.answers += 1
        self._send_at = -math.inf
        try:
            self._request = self._script.send(value)
        except StopIteration as finished:
            self.result = finished.value

    @property
    def _number(self) -> int:
        return (self._first_number + self.answers) % 256


def _script(
    pinout: Pinout, board: Arduino, sroms: Mapping[SpiMouse, bytes], epoch: int, stopped: bool
) -> Generator[BoardRequest, int, Start]:
    chips = chips_of(pinout)
    yield BoardRequest(Kind.CLEAR, payloads.CLEAR.pack(epoch))
    for name in pinout.motors:  # first, since their pins float until now
        yield BoardRequest(Kind.MOTOR, _motor(pinout, name))
    for switch in pinout.switches.values():
        payload = payloads.SWITCH.pack(switch.pin, switch.active_low, switch.stops)
        yield BoardRequest(Kind.SWITCH, payload)
    for chip in chips:  # all are deselected before the first transfer
        yield BoardRequest(Kind.CHIP, _chip(chip))
    for source in pinout.inputs.values():
        yield BoardRequest(Kind.INPUT, _input(source, chips))

    if any(chip.model == "adns6010" for chip in chips):
        yield BoardRequest(Kind.PIN, payloads.PIN.pack(ADNS6010_RESET, True), pause=1)
        yield BoardRequest(Kind.PIN, payloads.PIN.pack(ADNS6010_RESET, False), _ADNS6010_WAKING)
    faults = {}
    for index, chip in enumerate(chips):
        if fault := (yield from start_chip(index, chip, sroms.get(chip, b""))):
            faults[chip] = fault

    working = sum(1 << index for index, chip in enumerate(chips) if chip not in faults)
    period = round(1 / board.rate / TICK)
    origin = yield BoardRequest(Kind.START, payloads.START.pack(period, stopped, working))
    return Start(epoch, origin, faults)


def _motor(pinout: Pinout, name: str) -> bytes:
    motor = pinout.motors[name]
    bridge = motor.bridge
    return payloads.MOTOR.pack(
        bridge.forward,
        bridge.reverse,
        NONE if bridge.pwm is None else bridge.pwm,
        bridge.active_low,
        list(pinout.inputs).index(name) if name in pinout.inputs else NONE,
        round(bridge.dead_time / TICK),
        round(motor.rest_time / TICK),
    )


def _chip(chip: SpiMouse) -> bytes:
    model = MODELS[chip.model]
    return payloads.CHIP.pack(
        chip.select, model.wide, model.mirrored, model.blind_bits, model.burst_delay
    )


def _input(source: Input, chips: list[SpiMouse]) -> bytes:
    match source:
        case Quadrature(a, b):
            return payloads.INPUT.pack(Source.QUADRATURE, a, b, False)
        case Xor(pin):
            return payloads.INPUT.pack(Source.XOR, pin, pin, False)
        case Potentiometer(pin, is_reversed):
            return payloads.INPUT.pack(Source.POTENTIOMETER, pin, pin, is_reversed)
        case MouseAxis(axis, is_reversed, chip):
            index = chips.index(chip) if chip else NONE
            return payloads.INPUT.pack(Source.MOUSE, index, "xy".index(axis), is_reversed)
