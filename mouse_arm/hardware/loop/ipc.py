"""The messages between the tight loop's process and its parent. Sending never blocks."""

import pickle
import socket
from collections.abc import Iterator
from typing import Any, NamedTuple

from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs

_LARGEST_MESSAGE = 1 << 18  # bytes; more than the kernel lets a socket send


class LoopRequest(NamedTuple):
    serial: int
    method: str  # such as device.stop; nothing in a mere heartbeat
    arguments: tuple[object, ...]


class Report(NamedTuple):
    """The answer to all requests up to `serial`."""

    serial: int
    results: dict[int, object]  # by serial, of those that gave one
    counts: Counts
    changes: list[Outputs]
    started: float
    problem: str
    notes: dict[str, str]


class LoopSocket:
    """One end of a socket pair that keeps messages whole. Raises `EOFError` once it is cut."""

    def __init__(self, end: socket.socket) -> None:
        self.socket = end
        self._buffer = bytearray(_LARGEST_MESSAGE)
        end.setblocking(False)

    def send(self, message: object) -> bool:
        """Sends a message. Returns False if the other end's buffer is full."""
        try:
            self.socket.send(pickle.dumps(message), socket.MSG_NOSIGNAL)
        except BlockingIOError:
            return False
        except OSError as error:
            raise EOFError from error
        return True

    def receive(self) -> Iterator[Any]:
        """The messages that are waiting."""
        while True:
            try:
                size = self.socket.recv_into(self._buffer)
            except BlockingIOError:
                return
            except OSError as error:
                raise EOFError from error
            if not size:
                raise EOFError
            yield pickle.loads(memoryview(self._buffer)[:size])
