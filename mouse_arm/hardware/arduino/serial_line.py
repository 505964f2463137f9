"""A board on a real serial port."""

import errno
import math
import os
import re
import termios
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import serial

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino.capacity import check_fits
from mouse_arm.hardware.arduino.chips import chips_of
from mouse_arm.hardware.arduino.driver import SerialBoard
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.arduino.srom import read_srom
from mouse_arm.hardware.permissions import FORBIDDEN, permission_denied
from mouse_arm.hardware.pinout import Pinout, SpiMouse

UDEV_RULES = (Path("/etc/udev/rules.d"), Path("/lib/udev/rules.d"))  # the first overrides

_FAILURES = (OSError, termios.error)  # pyserial's own exception is an OSError
_REOPEN_PERIOD = 0.25  # s
_TERMINAL_BUFFER = 4096  # bytes that one read gives at most
_MOST_READS = 32


def open_board(pinout: Pinout) -> SerialBoard:
    """Opens a board and sets it up. Raises `MouseArmError` with the device's path and the fix."""
    assert isinstance(pinout.device, Arduino)
    line = SerialLine(pinout.device)
    board = SerialBoard(pinout, line, time.monotonic, _read_sroms(pinout))
    with ExitStack() as stack:
        stack.callback(line.close)
        line.open()
        board.open(_wait)
        stack.pop_all()
    return board


def check_board(pinout: Pinout) -> None:
    """Raises whatever `open_board` would before the handshake. Opening resets a free board."""
    assert isinstance(pinout.device, Arduino)
    check_fits(pinout, pinout.device)
    _read_sroms(pinout)
    with closing(SerialLine(pinout.device)) as line:
        line.open()


def _read_sroms(pinout: Pinout) -> dict[SpiMouse, bytes]:
    return {chip: read_srom(chip.srom) for chip in chips_of(pinout) if chip.srom}


def _wait() -> None:
    interrupts.check()
    time.sleep(0.0005)


class SerialLine:
    """A `BoardLine` that reopens its port when the board is plugged back in."""

    def __init__(self, board: Arduino) -> None:
        self.problem = ""
        self._board = board
        self._port: serial.Serial | None = None
        self._reopen_at = math.inf

    def open(self) -> None:
        board = self._board
        try:
            self._port = serial.Serial(str(board.path), board.baud, timeout=0, exclusive=True)
        except (*_FAILURES, ValueError) as error:
            raise MouseArmError(f"{board.path}: {_explain(error, board)}") from None
        with suppress(ValueError):  # only FTDI adapters need this, and not all drivers have it
            self._port.set_low_latency_mode(True)
        self.problem = ""

    def read(self) -> bytes:
        if not self._port and time.monotonic() >= self._reopen_at:
            self._reopen()
        data = b""
        try:
            for _ in range(_MOST_READS):
                if not self._port or not (piece := self._port.read(_TERMINAL_BUFFER)):
                    break
                data += piece
        except _FAILURES:
            self._lose_port()
        return data

    def write(self, data: bytes) -> None:
        try:
            if self._port:
                os.write(self._port.fileno(), data)  # pyserial's write spins on a full buffer
        except BlockingIOError:
            pass
        except _FAILURES:
            self._lose_port()

    def close(self) -> None:
        port, self._port, self._reopen_at = self._port, None, math.inf
        if port:
            with suppress(*_FAILURES):
                port.close()

    def _lose_port(self) -> None:
        self.close()
        self._reopen_at = time.monotonic() + _REOPEN_PERIOD
        board = self._board
        self.problem = f'{board.path}: the board "{board.name}" was unplugged. Plug it in again.'

    def _reopen(self) -> None:
        self._reopen_at = time.monotonic() + _REOPEN_PERIOD
        try:
            self.open()
        except MouseArmError as error:
            if os.path.lexists(self._board.path):
                self.problem = str(error)


def brltty_warning() -> str:
    """Advice if brltty's udev rules claim the CH340 USB chip, as on Ubuntu 22.04; else nothing."""
    for folder in UDEV_RULES:
        with suppress(OSError):
            rules = (folder / "85-brltty.rules").read_text(errors="replace")
            if not re.search(r"^[^#\n]*1a86/7523", rules, re.MULTILINE):
                break
            return (
                "brltty, the braille service, takes the serial port of a board with a CH340 chip. "
                "Unless you use it: sudo apt remove brltty, and plug the board in again."
            )
    return ""


def _explain(error: Exception, board: Arduino) -> str:
    number = error.errno if isinstance(error, OSError) else None
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        ports = sorted(map(str, Path("/dev/serial/by-id").glob("*")))
        found = f" These are plugged in: {', '.join(ports)}." if ports else ""
        if warning := brltty_warning():
            found += f" {warning}"
        return f'there is no such device. Plug "{board.name}" in, or correct its path.{found}'
    if number in FORBIDDEN:
        return permission_denied(board.path, "dialout")
    if number in (errno.EBUSY, errno.EAGAIN):
        return (
            "it is busy. Close the program that has it, such as another mouse-arm or the Arduino "
            f"IDE's serial monitor: fuser -v {board.path}"
        )
    if isinstance(error, ValueError):
        return f'it cannot be set to {board.baud} baud. Choose another "baud" for "{board.name}".'
    return f'it does not work as a serial port. Correct the path of "{board.name}".'
