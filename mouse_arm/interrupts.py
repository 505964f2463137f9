"""Ctrl-C without KeyboardInterrupt.

An exception that can strike at any line skips clean-ups and prints tracebacks from imports and
destructors. So a signal either ends the program at once, while there is nothing to clean up, or
is noted for the program to act on at its next `check`.
"""

import atexit
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from mouse_arm.errors import MouseArmError

SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

_received: list[int] = []


class Interrupted(MouseArmError):
    """The user or the system asked us to end."""

    def __init__(self) -> None:
        super().__init__("Interrupted.")


def exit_quietly(code: int) -> None:
    """From now on, a signal outside `deferred` ends the process with this exit code."""
    for number in SIGNALS:
        # nohup ignores SIGHUP on purpose.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: os._exit(code))
        # Python drops its handlers as it ends, and `ros2 launch` may send a second signal then.
        atexit.register(signal.signal, number, signal.SIG_IGN)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)


@contextmanager
def deferred() -> Iterator[None]:
    """Note signals in this block, which calls `check` wherever it can safely end.

    One that the block never acted on is passed on when the block ends.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in SIGNALS}
    for number, handler in handlers.items():
        if handler != signal.SIG_IGN:
            signal.signal(number, lambda received, _: _received.append(received))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if _received:
        signal.raise_signal(_received.pop())


def check() -> None:
    """Raise `Interrupted` if a signal has been noted."""
    if _received:
        _received.clear()
        raise Interrupted
