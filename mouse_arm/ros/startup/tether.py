"""Ends a process when its launcher dies, in whatever way that happens.

As a program, `tether.py LAUNCHER_PID COMMAND...` becomes the command. It imports only the
standard library, so that it can stand before any node and cost no time.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl


def tether(launcher: int) -> None:
    """Ask the kernel for SIGTERM when the parent dies. The request lasts across `exec`."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    if os.getppid() != launcher:  # it has died already
        os._exit(1)


def tether_command() -> list[str]:
    """The prefix that makes a command end when this process does."""
    return [sys.executable, "-I", "-S", __file__, str(os.getpid())]


if __name__ == "__main__":
    # Python handles or ignores these, and an ignored signal stays ignored in the command.
    for number in (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    tether(int(sys.argv[1]))
    try:
        os.execvp(sys.argv[2], sys.argv[2:])
    except OSError as error:
        sys.exit(f"{sys.argv[2]}: cannot be run: {error.strerror}.")
