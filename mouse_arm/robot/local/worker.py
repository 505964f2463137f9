"""Runs a device's loop in a child process, where the caller's code cannot starve it.

A thread would not do: one long call into a C library holds Python's lock for longer than a lease.
The child stays in the caller's process group, so Ctrl-Z freezes it too, and its leases run out.
"""

import gc
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent

_POLL = 0.1  # s
_MOST_POLLS = 300  # for a reply. They are counted, since time under Ctrl-Z must not count.
_GRACE = 5.0  # s between SIGTERM and SIGKILL
_GONE = "The process that runs the devices has ended, and the motors are off. Connect again."


class Loop(Protocol):
    def tick(self) -> None:
        """Sleep until the next sample is due, and process it."""

    def close(self) -> None: ...


class Worker:
    """A `Loop` in a child process, which ends with this one and then closes the loop."""

    def __init__(self, open_loop: Callable[[], Loop]) -> None:
        """`open_loop` is pickled, and called in the child."""
        self._connection, theirs = Pipe()
        with theirs:
            self._process = _start_child(theirs)
        self._requests: SimpleQueue[tuple[object, SimpleQueue[Any]] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._relay, name="mouse_arm", daemon=True)
        self._thread.start()
        try:
            self._ask((Path.cwd(), open_loop))
        except BaseException:
            self.close()
            raise

    def call(self, method: str, *arguments: object) -> Any:
        """Call a method of the loop after its next tick, and return the result."""
        return self._ask((method, arguments))

    def close(self) -> None:
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE)
        self._process.kill()
        self._process.wait()
        self._requests.put(None)

    def _ask(self, request: object) -> Any:
        replies: SimpleQueue[Any] = SimpleQueue()
        self._requests.put((request, replies))
        while self._thread.is_alive() or not replies.empty():
            with suppress(Empty):
                if isinstance(reply := replies.get(timeout=_POLL), MouseArmError):
                    raise reply
                return reply
        raise MouseArmError(_GONE)

    def _relay(self) -> None:
        """Ctrl-C strikes only the main thread, so this one never leaves half a message."""
        with self._connection:
            for request, replies in iter(self._requests.get, None):
                replies.put(self._exchange(request))

    def _exchange(self, request: object) -> Any:
        with suppress(EOFError, OSError):
            self._connection.send(request)
            if any(self._connection.poll(_POLL) for _ in range(_MOST_POLLS)):
                return self._connection.recv()
        self._process.kill()
        return MouseArmError(_GONE)


def _start_child(connection: Connection) -> "subprocess.Popen[bytes]":
    # The child inherits the mask. Ctrl-C is for the caller, which may want to go on after it.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        command = [sys.executable, "-m", __name__, str(os.getpid())]
        return subprocess.Popen(command, stdin=connection.fileno(), cwd=package_parent())
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(connection: Connection, parent: int) -> None:
    folder, open_loop = connection.recv()
    os.chdir(folder)
    with interrupts.deferred(), closing(open_loop()) as loop:
        gc.freeze()  # a full collection of all that was imported would last as long as a lease
        connection.send(None)
        # The parent's own children may hold the connection open after it has died.
        while os.getppid() == parent:
            interrupts.check()
            loop.tick()
            if connection.poll():
                method, arguments = connection.recv()
                connection.send(getattr(loop, method)(*arguments))


def _main(connection: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # whatever the caller had made of it
    signal.pthread_sigmask(signal.SIG_SETMASK, [])
    with suppress(EOFError, ConnectionError):
        try:
            _serve(connection, parent)
        except interrupts.Interrupted:
            pass
        except MouseArmError as error:
            connection.send(error)


if __name__ == "__main__":
    _main(Connection(0), int(sys.argv[1]))
