"""A real USB mouse, through Linux's evdev."""

import errno
import fcntl
import select
import struct
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.permissions import missing_library, refusal
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.hardware.usb_mouse.decoder import EV_REL, REL_X, REL_Y, Event, MouseDecoder
from mouse_arm.messages.counts import Counts

if TYPE_CHECKING:
    from evdev import InputDevice

BY_PATH = Path("/dev/input/by-path")

_EVIOCSCLOCKID = 0x400445A0  # _IOW('E', 0xa0, int) of linux/input.h, which python-evdev lacks
_RETRY_PERIOD = 0.1  # s between looks for an unplugged mouse
_NO_MOUSE = f"is no mouse. Name a file under {BY_PATH} that ends in -event-mouse."
_UNPLUGGED = "is not there. Plug the mouse into that socket, or find it with mouse-arm identify."
_FAULTS = {
    errno.ENOENT: _UNPLUGGED,
    errno.ENODEV: _UNPLUGGED,
    errno.EBUSY: "is in use. End the other program that has grabbed it, and check that the rig "
    "names it only once.",
    errno.ENOTTY: _NO_MOUSE,
    errno.EINVAL: _NO_MOUSE,
    errno.EISDIR: _NO_MOUSE,
}


class EvdevMouse:
    """A mouse as a `Device`. A thread drains the kernel's queue, and reopens on replugging."""

    def __init__(self, pinout: Pinout, grab: bool = True) -> None:
        """Unless grabbed, the mouse also moves the pointer."""
        self.problem = ""
        self._mouse = pinout.device
        self._grab = grab
        self._file: InputDevice[str] | None = self._open()
        self.started = time.monotonic()
        self._decoder = MouseDecoder(pinout)
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._follow, name=self._mouse.name, daemon=True)
        self._thread.start()

    @property
    def notes(self) -> dict[str, str]:
        return self._decoder.notes

    def counts(self) -> Counts:
        with self._lock:
            self._read()
            return self._decoder.counts()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _follow(self) -> None:
        """The reader thread. Opening and closing block in the kernel, so only it does them."""
        file = self._file
        while file:
            with closing(file):
                poll = select.poll()
                poll.register(file.fd, select.POLLIN)
                while self._file and not self._closing.is_set():
                    poll.poll(_RETRY_PERIOD * 1000)
                    with self._lock:
                        self._read()
                with self._lock:
                    self._file = None
            file = self._wait_for_replugging()

    def _wait_for_replugging(self) -> "InputDevice[str] | None":
        while not self._closing.wait(_RETRY_PERIOD):
            try:
                file = self._open()
            except MouseArmError as error:
                self.problem = str(error)
                continue
            with self._lock:
                self._read()
                self._file, self.problem = file, ""
            return file
        return None

    def _read(self) -> None:
        now = time.monotonic() - self.started
        if self._file:
            try:
                self._decoder.feed(_waiting_events(self._file, self.started), now)
                return
            except OSError as error:
                self._file, self.problem = None, str(refusal(self._mouse, error, "input", _FAULTS))
        self._decoder.miss(now)

    def _open(self) -> "InputDevice[str]":
        try:
            from evdev import InputDevice
        except ImportError:
            raise missing_library("evdev") from None
        try:
            with ExitStack() as stack:
                file: InputDevice[str] = InputDevice(str(self._mouse.path))
                stack.callback(file.close)
                if not {REL_X, REL_Y} <= set(file.capabilities().get(EV_REL, ())):
                    raise OSError(errno.ENOTTY, "no relative axes")
                fcntl.ioctl(file.fd, _EVIOCSCLOCKID, struct.pack("i", time.CLOCK_MONOTONIC))
                if self._grab:
                    file.grab()
                list(_waiting_events(file, 0.0))  # changing the clock may queue a SYN_DROPPED
                stack.pop_all()
        except OSError as error:
            raise refusal(self._mouse, error, "input", _FAULTS) from None
        return file


def _waiting_events(file: "InputDevice[str]", started: float) -> Iterator[Event]:
    with suppress(BlockingIOError):
        while True:
            for event in file.read():
                yield Event(event.timestamp() - started, event.type, event.code, event.value)
