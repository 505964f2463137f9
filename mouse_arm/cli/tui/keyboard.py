"""Reads a terminal key by key, and leaves it as it was."""

import codecs
import math
import os
import re
import select
import termios
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto

from mouse_arm.interrupts import Interrupted

_INPUT, _OUTPUT = 0, 1
_ESCAPE_WAIT = 0.1  # s for the rest of a sequence, after which the key was Esc itself
_REPEAT_GAP = 0.11  # s: keyboards repeat at 10 Hz or more, and fingers tap more slowly
_HELD_GAP = 0.2  # s that a link may delay a repeat, once the key is known to be held
_HELD_AFTER = 0.15  # s of repeats, which a few taps that arrive together do not last
_MARK_PASTES, _UNMARK_PASTES = b"\x1b[?2004h", b"\x1b[?2004l"
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(r"\x1b(\[\[.|\[[0-?]*[ -/]*[@-Z\\-~]|O[@-~]|[!-NP-Z\\-~])")
_UNFINISHED = re.compile(r"\x1b(\[\[|\[[0-?]*[ -/]*|O)?")
_ARROWS = {"A": "up", "B": "down", "C": "right", "D": "left"}
_NAMES = {
    **{f"\x1b{lead}{letter}": name for lead in "[O" for letter, name in _ARROWS.items()},
    **{"\x1b": "escape", "\r": "enter", "\n": "enter", "\x7f": "backspace", "\b": "backspace"},
}

PASTED = "pasted:"  # then the text. It is never taken for commands.


class KeyDecoder:
    """Gives printable characters as they are, and the other keys that we use by name."""

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")("ignore").decode
        self._text = ""
        self._heard = 0.0

    def feed(self, data: bytes, now: float) -> list[str]:
        if data:
            self._text, self._heard = self._text + self._decode(data), now
        is_over, keys = now > self._heard + _ESCAPE_WAIT, []
        while self._text:
            if self._text.startswith(_PASTE_START):
                pasted, end, rest = self._text.removeprefix(_PASTE_START).partition(_PASTE_END)
                if not end and now < self._heard + 10 * _ESCAPE_WAIT:
                    break
                keys.append(PASTED + "".join(filter(str.isprintable, pasted)))
                self._text = rest
            elif _UNFINISHED.fullmatch(self._text) and not is_over:
                break
            else:
                found = _SEQUENCE.match(self._text) or _UNFINISHED.fullmatch(self._text)
                key = found[0] if found else self._text[0]
                self._text = self._text[len(key) :]
                if key in _NAMES or key.isprintable():
                    keys.append(_NAMES.get(key, key))
        return keys


class Press(Enum):
    TAP = auto()
    UNDECIDED = auto()  # too soon after the last for a tap, and not yet known to be held
    HELD = auto()


class HoldDetector:
    """Tells a tapped key from a held one by its auto-repeat, as a terminal reports no release."""

    def __init__(self) -> None:
        self._key = ""
        self._first = self._last = -math.inf  # the times of a series of repeats
        self._press = Press.TAP

    def classify(self, key: str, now: float) -> Press:
        gap = _HELD_GAP if self._press is Press.HELD else _REPEAT_GAP
        if key != self._key or now - self._last > gap:
            self._key, self._first, self._press = key, now, Press.TAP
        else:
            self._press = Press.HELD if now - self._first > _HELD_AFTER else Press.UNDECIDED
        self._last = now
        return self._press


class Keyboard:
    def __init__(self) -> None:
        self._decoder = KeyDecoder()

    def read(self) -> list[str]:
        """The keys since the last call, without waiting. A terminal that is gone interrupts us."""
        data = b""
        if select.select([_INPUT], (), (), 0)[0]:
            with suppress(OSError):
                data = os.read(_INPUT, 4096)
            if not data:
                raise Interrupted
        return self._decoder.feed(data, time.monotonic())


@contextmanager
def keyboard() -> Iterator[Keyboard]:
    """Ctrl-C works. Ctrl-Z, Ctrl-S and Ctrl-\\ do not: each would take the stop key away."""
    before, mode = termios.tcgetattr(_INPUT), termios.tcgetattr(_INPUT)
    input_flags, local_flags, characters = 0, 3, 6
    mode[input_flags] &= ~termios.IXON
    mode[local_flags] &= ~(termios.ICANON | termios.ECHO)
    settings = {termios.VMIN: 1, termios.VTIME: 0, termios.VSUSP: 0, termios.VQUIT: 0}
    for index, value in settings.items():
        mode[characters][index] = value
    termios.tcsetattr(_INPUT, termios.TCSAFLUSH, mode)  # what was typed ahead commands nothing
    try:
        os.write(_OUTPUT, _MARK_PASTES)
        yield Keyboard()
    finally:
        with suppress(OSError, termios.error):
            termios.tcsetattr(_INPUT, termios.TCSAFLUSH, before)
            os.write(_OUTPUT, _UNMARK_PASTES)
