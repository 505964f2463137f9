"""Asks questions on the terminal, and keeps polling a device while it waits."""

import os
import select
import termios
from collections.abc import Callable
from contextlib import suppress

from mouse_arm.cli.text.output import progress
from mouse_arm.errors import MouseArmError

_INPUT = 0
_LONGEST_LINE = 1000  # bytes


class Terminal:
    """The calibration's `Operator`, on standard input and standard error."""

    def __init__(self, idle: Callable[[], object], remark: Callable[[], str] = str) -> None:
        """`idle` runs while input is awaited. Any text from `remark` precedes a question."""
        self._idle = idle
        self._remark = remark
        self._typed = b""

    def tell(self, text: str) -> None:
        progress.print(text)

    def ask(self, question: str) -> str:
        if remark := self._remark():
            progress.print(remark, style="cyan")
        if is_typed := os.isatty(_INPUT):
            # Discard keys typed during a move, before the question could be read.
            with suppress(termios.error):
                termios.tcflush(_INPUT, termios.TCIFLUSH)
        progress.print(question, end=" " if is_typed else "\n", style="bold")
        while b"\n" not in self._typed and len(self._typed) < _LONGEST_LINE:
            self._idle()
            self._typed += self._read()
        line, _, self._typed = self._typed.partition(b"\n")
        return line.decode(errors="replace")

    def _read(self) -> bytes:
        with suppress(OSError):
            if not select.select([_INPUT], (), (), 0)[0]:
                return b""
            if data := os.read(_INPUT, _LONGEST_LINE):
                return data
        raise MouseArmError("The input ended before an answer. Run this in a terminal.")
