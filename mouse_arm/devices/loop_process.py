"""Gives the tight loop a process of its own, out of reach of ROS callbacks and of the terminal."""

import signal
import socket
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from operator import attrgetter
from typing import Any, Protocol

from mouse_arm import interrupts
from mouse_arm.devices.clocked import Clocked, VirtualDevice
from mouse_arm.devices.device import Actuator
from mouse_arm.devices.lease import Lease, Outputs
from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent
from mouse_arm.sensing.counts import Counts

_IDLE_POLL = 0.02  # s between catch-ups while the parent asks nothing
_START_TIMEOUT = 30.0
_REPLY_TIMEOUT = 5.0


class LoopDevice(VirtualDevice, Protocol):
    device: Actuator


class LoopProcess:
    """The parent's handle. The child stops the motors and ends when this end of the line closes."""

    problem = ""

    def __init__(self, create: Callable[[], LoopDevice]) -> None:
        """`create` is pickled, and called in the child."""
        self.notes: dict[str, str] = {}
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-m", __name__, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                cwd=package_parent(),
                start_new_session=True,
            )
        self._line = Connection(ours.detach())
        self.started: float = self._ask(create, _START_TIMEOUT)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, method: str, *arguments: object) -> Any:
        """Call a method of the device, such as `device.stop`, in the child."""
        return self._ask((method, arguments), _REPLY_TIMEOUT)

    def counts(self) -> Counts:
        counts: Counts = self.call("counts")
        return counts

    def take_changes(self) -> list[Outputs]:
        return list(self.call("device.take_changes"))

    def command(self, leases: Sequence[Lease]) -> None:
        self.call("device.command", leases)

    def stop(self, reason: str) -> None:
        self.call("device.stop", reason)

    def reset(self) -> None:
        self.call("device.reset")

    def close(self) -> None:
        self._line.close()
        try:
            self._process.wait(_REPLY_TIMEOUT)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _ask(self, request: object, timeout: float) -> Any:
        try:
            self._line.send(request)
            if self._line.poll(timeout):
                return self._line.recv()
        except (EOFError, OSError):
            pass
        self._process.kill()
        self.close()
        interrupts.check()  # a signal to every process at once is an orderly end
        raise MouseArmError("the tight loop's process has died or frozen. Start the rig again.")


def _serve(line: Connection) -> None:
    device: LoopDevice = line.recv()()
    clock = Clocked(device)
    try:
        line.send(clock.started)
        while True:
            asked = line.poll(_IDLE_POLL)
            clock.catch_up()
            if asked:
                method, arguments = line.recv()
                line.send(attrgetter(method)(device)(*arguments))
    finally:
        device.device.close()


if __name__ == "__main__":
    for number in interrupts.SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        _serve(Connection(int(sys.argv[1])))
