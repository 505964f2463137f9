"""The pinout that the simulated board learns in its handshake."""

from collections.abc import Collection

from mouse_arm.hardware.arduino import payloads
from mouse_arm.hardware.arduino.chips import MODELS, chips_of
from mouse_arm.hardware.arduino.frames import Kind
from mouse_arm.hardware.arduino.payloads import NONE, TICK, Source
from mouse_arm.hardware.pinout import (
    Bridge,
    Input,
    Motor,
    MouseAxis,
    Pinout,
    Potentiometer,
    Quadrature,
    SpiMouse,
    Switch,
    Xor,
)


class Settings:
    """Names never cross the serial line, so inputs, motors and switches are named by number."""

    def __init__(self, wired: Pinout, epoch: int, unplugged_chips: Collection[int]) -> None:
        self.epoch = epoch
        self.pinout = Pinout(wired.device, {})
        self.chips: list[SpiMouse] = []
        self.unplugged_chips = unplugged_chips
        self._wired_chips = {chip.select: chip for chip in chips_of(wired)}

    def carry_out(self, kind: int, payload: bytes) -> int | None:
        """The value to reply with, if the request is one of the set-up."""
        inputs, switches = self.pinout.inputs, self.pinout.switches
        if kind == Kind.MOTOR:
            self._add_motor(*payloads.MOTOR.unpack(payload))
        elif kind == Kind.INPUT:
            inputs[f"input {len(inputs)}"] = self._input(*payloads.INPUT.unpack(payload))
        elif kind == Kind.SWITCH:
            switches[f"switch {len(switches)}"] = Switch(*payloads.SWITCH.unpack(payload))
        elif kind == Kind.CHIP:
            select = payloads.CHIP.unpack(payload)[0]
            self.chips.append(self._wired_chips.get(select, SpiMouse("", select, 0)))
        elif kind == Kind.SPI:
            return self._spi_answer(self.chips[payloads.SPI.unpack_from(payload)[0]])
        elif kind != Kind.PIN:
            return None
        return 0

    def _add_motor(
        self, forward: int, reverse: int, pwm: int, low: bool, sensor: int, dead: int, rest: int
    ) -> None:
        motors = self.pinout.motors
        bridge = Bridge(forward, reverse, None if pwm == NONE else pwm, low, dead * TICK)
        name = f"motor {len(motors)}" if sensor == NONE else f"input {sensor}"
        motors[name] = Motor(bridge, coast=rest * TICK - bridge.open_delay)

    def _input(self, source: int, a: int, b: int, is_reversed: bool) -> Input:
        if source == Source.MOUSE:
            return MouseAxis("xy"[b], is_reversed, self.chips[a])
        if source == Source.POTENTIOMETER:
            return Potentiometer(a, is_reversed)
        return Xor(a) if source == Source.XOR else Quadrature(a, b)

    def _spi_answer(self, chip: SpiMouse) -> int:
        """Registers are not simulated: a chip answers every read with its product id."""
        is_there = chip.model and chip.select not in self.unplugged_chips
        return MODELS[chip.model].product_ids[0] if is_there else 0xFF
