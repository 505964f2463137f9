"""The tight loop's process. Its standard input is the socket to `LoopProcess`."""

import os
import select
import signal
import socket
import time
from contextlib import suppress
from operator import attrgetter
from typing import Protocol, runtime_checkable

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.device import Actuator
from mouse_arm.hardware.loop import heartbeat
from mouse_arm.hardware.loop.ipc import LoopRequest, LoopSocket, Report

_MOST_CHANGES = 64  # in a report; only a parent that has stopped listening misses older ones


class LoopDevice(Protocol):
    """The real or simulated device that the process runs."""

    @property
    def device(self) -> Actuator: ...

    def advance(self, time: float) -> None:
        """Bring the device up to this time, in seconds from its start."""


@runtime_checkable
class LiveDevice(LoopDevice, Protocol):
    """A device with real pins, which must be polled on time, since it cannot catch up later."""

    @property
    def started(self) -> float: ...

    @property
    def driving(self) -> bool: ...

    @property
    def pause(self) -> float:
        """The seconds that may pass before the next poll."""


class _Server:
    def __init__(self, line: LoopSocket, hosted: LoopDevice) -> None:
        self._line = line
        self._hosted = hosted
        self._device = hosted.device
        self._live = hosted if isinstance(hosted, LiveDevice) else None
        self._started = self._live.started if self._live else time.monotonic()
        self._parent = heartbeat.Heartbeat(os.getppid())
        self._parent_frozen = False
        self._unsent: Report | None = None

    def serve(self) -> None:
        live, waiting = self._live, [self._line.socket]
        self._catch_up()
        self._report(0, {})
        while True:
            asked = select.select(waiting, (), (), live.pause if live else heartbeat.PERIOD)[0]
            self._catch_up()
            if asked:
                self._answer(list(self._line.receive()))
            elif not self._parent_frozen and self._parent.has_stopped(bool(live and live.driving)):
                self._parent_frozen = True
                self._device.stop("the hardware process froze")

    def _catch_up(self) -> None:
        self._hosted.advance(time.monotonic() - self._started)

    def _answer(self, requests: list[LoopRequest]) -> None:
        self._parent.hear()
        self._parent_frozen = False
        results = {}
        for serial, method, arguments in requests:
            if method:
                if (result := attrgetter(method)(self._hosted)(*arguments)) is not None:
                    results[serial] = result
                self._catch_up()
        if requests:
            self._report(requests[-1].serial, results)

    def _report(self, serial: int, results: dict[int, object]) -> None:
        device = self._device
        counts, changes = device.counts(), device.take_changes()
        if self._unsent:
            results, changes = self._unsent.results | results, self._unsent.changes + changes
        report = Report(
            serial,
            results,
            counts,
            changes[-_MOST_CHANGES:],
            self._started + device.started,
            device.problem,
            dict(device.notes),
        )
        self._unsent = None if self._line.send(report) else report


def _main(line: LoopSocket) -> None:
    select.select([line.socket], (), ())
    try:
        hosted: LoopDevice = next(line.receive())()
    except MouseArmError as error:
        line.send(str(error))
        return
    try:
        _Server(line, hosted).serve()
    finally:
        hosted.device.close()


if __name__ == "__main__":
    for number in (*interrupts.SIGNALS, signal.SIGQUIT, signal.SIGTSTP):
        signal.signal(number, signal.SIG_IGN)
    with suppress(EOFError):
        _main(LoopSocket(socket.socket(fileno=0)))
