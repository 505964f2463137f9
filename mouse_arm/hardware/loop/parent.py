"""Gives the tight loop a process of its own, out of reach of ROS callbacks and of the terminal."""

import select
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent
from mouse_arm.hardware.loop import heartbeat
from mouse_arm.hardware.loop.ipc import LoopRequest, LoopSocket, Report
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Lease, Outputs

if TYPE_CHECKING:
    from mouse_arm.hardware.loop.child import LoopDevice

_START_TIMEOUT = 60.0  # s
_END_TIMEOUT = 1.0  # s
_FRESH_WAIT = 0.002  # s that `counts` gives the loop to answer, before it takes the last report


class SharedPort(Protocol):
    """A port that both processes hold open, so that either can switch the motors off."""

    def fileno(self) -> int: ...

    def clear(self) -> None:
        """Set every output to its inactive level."""

    def close(self) -> None: ...


class LoopProcess:
    """The parent's handle on the loop, as an `Actuator`. A thread sends the heartbeat.

    If the loop dies or freezes it is killed, the outputs are cleared, and the stop is latched for
    good. The loop latches the stop if the parent freezes, and clears the outputs if it dies.
    """

    def __init__(self, create: "Callable[[], LoopDevice]", port: SharedPort | None = None) -> None:
        """`create` is pickled, and called in the child. Closing the process also closes `port`."""
        self._port = port
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._serial = 0
        self._failure = ""
        self._results: dict[int, object] = {}
        self._changes: list[Outputs] = []
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "mouse_arm.hardware.loop.child"],
                stdin=theirs.fileno(),
                pass_fds=[port.fileno()] if port else [],
                cwd=package_parent(),
                start_new_session=True,
            )
        self._line = LoopSocket(ours)
        self._heartbeat = heartbeat.Heartbeat(self.pid)
        try:
            self._take(self._start(create))
        except BaseException:
            self.close()
            raise
        threading.Thread(target=self._watch, name="heartbeat", daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def started(self) -> float:
        return self._report.started

    @property
    def problem(self) -> str:
        if self._failure:
            return f"{self._failure.capitalize()}, and the motors are off. Start the rig again."
        return self._report.problem

    @property
    def notes(self) -> dict[str, str]:
        return self._report.notes

    def counts(self) -> Counts:
        self._wait_for(self._exchange(LoopRequest(0, "", ())), _FRESH_WAIT)
        return self._report.counts

    def take_changes(self) -> list[Outputs]:
        self._exchange()
        with self._lock:
            changes, self._changes = self._changes, []
        return changes

    def command(self, leases: Sequence[Lease]) -> None:
        self._exchange(LoopRequest(0, "device.command", (leases,)))

    def stop(self, reason: str) -> None:
        """Returns once the motors are off, whether the loop stopped them or its failure did."""
        self.call("device.stop", reason)

    def reset(self) -> None:
        self.call("device.reset")

    def call(self, method: str, *arguments: object) -> Any:
        """Calls a method of the child's device, such as `plant.positions`. None if it died."""
        while (
            not (serial := self._exchange(LoopRequest(0, method, arguments))) and not self._failure
        ):
            time.sleep(_FRESH_WAIT)
        while self._report.serial < serial and not self._failure:
            self._wait_for(serial, heartbeat.PERIOD)
        with self._lock:
            return self._results.pop(serial, None)

    def close(self) -> None:
        with self._lock:
            if self._closing.is_set():
                return
            self._closing.set()
            self._failure = self._failure or "the device is closed"
            self._line.socket.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(heartbeat.TIMEOUT if self._port else _END_TIMEOUT)
        self._end_child()
        self._process.wait()
        if self._port:
            self._port.close()

    def _start(self, create: object) -> Report:
        deadline = time.monotonic() + _START_TIMEOUT
        with suppress(EOFError):
            self._line.send(create)
            while time.monotonic() < deadline:
                self._sleep_until_readable(0.1)
                for first in self._line.receive():
                    if isinstance(first, Report):
                        return first
                    raise MouseArmError(first)
                interrupts.check()
        interrupts.check()  # a signal to every process at once is an orderly end
        raise MouseArmError("The tight loop's process did not start. Start the rig again.")

    def _watch(self) -> None:
        while not self._closing.wait(heartbeat.PERIOD) and not self._failure:
            self._exchange(LoopRequest(0, "", ()))

    def _exchange(self, request: LoopRequest | None = None) -> int:
        """Reads reports, checks the heartbeat, and sends. Returns the serial, or 0 if unsent."""
        with self._lock:
            if self._failure:
                return 0
            try:
                for report in self._line.receive():
                    self._take(report)
                if self._heartbeat.has_stopped(strict=self._port is not None):
                    self._fail("the tight loop's process froze")
                elif request and self._line.send(request._replace(serial=self._serial + 1)):
                    self._serial += 1
                    return self._serial
            except EOFError:
                self._fail("the tight loop's process died")
            return 0

    def _wait_for(self, serial: int, timeout: float) -> None:
        deadline = time.monotonic() + timeout
        while self._report.serial < serial and not self._failure:
            if (left := deadline - time.monotonic()) <= 0:
                return
            self._sleep_until_readable(min(left, _FRESH_WAIT))  # the thread may take the answer
            self._exchange()

    def _sleep_until_readable(self, timeout: float) -> None:
        poll = select.poll()
        poll.register(self._line.socket, select.POLLIN)
        poll.poll(timeout * 1000)

    def _take(self, report: Report) -> None:
        self._heartbeat.hear()
        self._results.update(report.results)
        self._changes += report.changes
        if report.changes:
            self._outputs = report.changes[-1]
        self._report = report

    def _fail(self, reason: str) -> None:
        self._end_child()
        self._failure = reason
        last, now = self._outputs, time.monotonic() - self.started
        motors = tuple(
            replace(motor, forward=False, reverse=False, active=False, duty=0.0, opened_at=now)
            if motor.active
            else motor
            for motor in last.motors
        )
        self._changes.append(Outputs(last.epoch, now, motors, True, last.stops + 1, reason))

    def _end_child(self) -> None:
        self._process.kill()
        if self._port:
            self._port.clear()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_END_TIMEOUT)
            self._port.clear()  # it may have been in the middle of a write
