"""The compiled firmware under simavr, in place of `SimulatedFirmware`."""

import ctypes
import shutil
import subprocess
import tempfile
import weakref
from functools import cache
from itertools import groupby
from pathlib import Path

from firmware.spi_chips import MODELS
from tools import require

from mouse_arm.hardware.arduino.chips import chips_of
from mouse_arm.hardware.arduino.toolchain import build_firmware
from mouse_arm.hardware.pinout import Potentiometer, Quadrature, Xor

PACKAGES = "gcc-avr avr-libc libsimavr-dev gcc libc6-dev"
FREQUENCY = 16_000_000

_PAINT = 0xA5  # what emulator.c fills the RAM with
# From the ATmega328P's data sheet. By pin: the timer's control register, the bit that connects
# the pin, and the compare register.
_PWM = {3: (0xB0, 5, 0xB4), 5: (0x44, 5, 0x48), 6: (0x44, 7, 0x47)}
_PWM |= {9: (0x80, 7, 0x88), 10: (0x80, 5, 0x8A), 11: (0xB0, 7, 0xB3)}
_DDRB, _PORTB, _SPCR, _UCSR0A, _UBRR0L = 0x24, 0x25, 0x4C, 0xC0, 0xC4
_SHIELD_CLOCK, _SHIELD_ENABLE, _SHIELD_DATA, _SHIELD_LATCH = 4, 7, 8, 12

_ON_PINS = ctypes.CFUNCTYPE(None)
_ON_SPI = ctypes.CFUNCTYPE(ctypes.c_uint8, ctypes.c_uint8)


def has_tools():
    has_simavr = Path("/usr/include/simavr/sim_avr.h").exists()
    return has_simavr and shutil.which("avr-g++") and shutil.which("gcc")


@cache
def _library():
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_suffix(".c"), f"{folder}/emulator.so"
        command = ["gcc", "-O2", "-shared", "-fPIC", source, "-lsimavr", "-o", library]
        subprocess.run(command, check=True, timeout=120)
        simavr = ctypes.CDLL(library)
    simavr.board_open.restype = ctypes.c_void_p
    simavr.board_data.restype = ctypes.POINTER(ctypes.c_uint8)
    simavr.board_cycle.restype = ctypes.POINTER(ctypes.c_uint64)
    return simavr


def flash_image(intel_hex):
    records = [bytes.fromhex(line[1:]) for line in intel_hex.decode().split()]
    return b"".join(record[4:-1] for record in records if record[3] == 0)


@cache
def _flash(baud):
    return flash_image(build_firmware(baud).hex)


class EmulatedFirmware:
    """`levels` are the outputs', by pin number, and `history` has every change with its time."""

    step = 250e-6  # s between looks at the pins, when no edge comes first

    def __init__(self, wired, pins, to_host, flash=None):
        require(has_tools(), PACKAGES)
        self._simavr, flash = _library(), flash or _flash(wired.device.baud)
        self._callbacks = _ON_PINS(self._on_pins), _ON_SPI(self._on_spi)
        self._board = ctypes.c_void_p(self._simavr.board_open(flash, len(flash), *self._callbacks))
        weakref.finalize(self, self._simavr.board_close, self._board)
        self._data = self._simavr.board_data(self._board)
        self._cycle = self._simavr.board_cycle(self._board)
        self._buffer = ctypes.create_string_buffer(1 << 16)

        self._pins, self._to_host = pins, to_host
        to_host.byte_time = 0.0  # the emulated UART takes that time
        self.chips = {it.select: MODELS[it.model](it.select, pins) for it in chips_of(wired)}
        self._digital = sum(1 << pin for pin in _digital_inputs(wired))
        self._analog = [it.pin for it in wired.inputs.values() if isinstance(it, Potentiometer)]
        bridges = [output.bridge for output in wired.motors.values()]
        self._pwm_pins = [bridge.pwm for bridge in bridges if bridge.pwm is not None]
        self._contacts = sum(1 << it.forward | 1 << it.reverse for it in bridges)
        # A relay module that closes on a low level pulls its input up; the others pull down.
        self._resting = sum(1 << it.forward | 1 << it.reverse for it in bridges if it.active_low)
        self._header = 0
        self._shifted = self._latched = 0xFF  # a 74HC595 powers up holding anything
        self.levels = self._resting
        self.history = []
        self._due = 0.0
        self._drive_inputs()

    @property
    def now(self):
        return self._cycle[0] / FREQUENCY

    @property
    def overruns(self):
        """Bytes that its UART lost."""
        return self._simavr.board_overruns(self._board)

    @property
    def baud(self):
        return FREQUENCY / (8 if self._data[_UCSR0A] & 2 else 16) / (self._data[_UBRR0L] + 1)

    def free_ram(self):
        """Bytes between the variables and the deepest that the stack has been."""
        runs = groupby(self._data[0x100:0x900])
        return max(len(list(run)) for value, run in runs if value == _PAINT)

    def reset(self, boot_time=0.0):
        self._simavr.board_reset(self._board)

    def next_due(self):
        return self._due

    def poll(self, now, received=b""):
        assert self._simavr.board_run(self._board, ctypes.c_uint64(round(now * FREQUENCY)))
        self._due = now + self.step
        self._pins.write(self.levels)
        for pin in self._pwm_pins:
            self._pins.write_duty(pin, self._duty(pin))
        self._drive_inputs()
        if received:
            self._simavr.board_send(self._board, received, len(received))
        if size := self._simavr.board_take(self._board, self._buffer):
            self._to_host.send(self._buffer[:size], now)

    def _drive_inputs(self):
        self._simavr.board_drive(self._board, _by_port(self._digital), _by_port(self._pins.read()))
        for pin in self._analog:
            self._simavr.board_set_analog(self._board, pin - 14, self._pins.read_analog(pin))

    def _duty(self, pin):
        control, connected, compare = _PWM[pin]
        if not self._by_pin(_DDRB) >> pin & 1:
            return 0.0
        if self._data[control] >> connected & 1:
            return (self._data[compare] + 1) / 256
        return float(self._header >> pin & 1)

    def _by_pin(self, register):
        data = self._data
        return data[register + 6] | (data[register] & 0x3F) << 8 | (data[register + 3] & 0x3F) << 14

    def _on_pins(self):
        outputs, before = self._by_pin(_DDRB), self._header
        header = self._header = self._by_pin(_PORTB) & outputs | self._resting & ~outputs
        for select, chip in self.chips.items():
            chip.feel(header & outputs, outputs >> select & 1 and ~header >> select & 1, self.now)
        rising = header & ~before
        if rising >> _SHIELD_CLOCK & 1:
            self._shifted = (self._shifted << 1 | header >> _SHIELD_DATA & 1) & 0xFF
        if rising >> _SHIELD_LATCH & 1:
            self._latched = self._shifted
        is_enabled = (outputs & ~header) >> _SHIELD_ENABLE & 1
        levels = (header | self._latched * is_enabled << 32) & self._contacts
        if levels != self.levels:
            self.levels = levels
            self.history.append((self.now, levels))

    def _on_spi(self, byte):
        # Master, most significant bit first, mode 3, and at most 2 MHz.
        is_right = self._data[_SPCR] & 0x7C == 0x5C and self._data[_SPCR] & 3
        answer = 0xFF
        for chip in self.chips.values():
            if chip.selected:
                answer &= chip.exchange(byte, self.now) if is_right else 0x00
        return answer


def _digital_inputs(pinout):
    for source in pinout.inputs.values():
        if isinstance(source, Quadrature):
            yield from (source.a, source.b)
        elif isinstance(source, Xor):
            yield source.pin
    yield from (switch.pin for switch in pinout.switches.values())


def _by_port(mask):
    return mask >> 8 & 0x3F | (mask >> 14 & 0x3F) << 8 | (mask & 0xFF) << 16
