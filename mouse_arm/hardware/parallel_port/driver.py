"""A real parallel port, through pyparallel and Linux's ppdev."""

import ctypes
import errno
import fcntl
import gc
import os
import time
from contextlib import suppress
from functools import partial

from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.hardware.parallel_port.polling import PortLoop
from mouse_arm.hardware.parallel_port.registers import PortPins, inactive_levels
from mouse_arm.hardware.permissions import missing_library, refusal
from mouse_arm.hardware.pinout import Pinout

PRIORITY = 49  # just under the kernel's interrupt threads

_PR_SET_TIMERSLACK = 29
_NO_PORT = (
    "is no parallel port. A USB printer cable cannot work: use a port on the mainboard or on "
    "a PCIe card, such as /dev/parport0, or an Arduino."
)
_FAULTS = {
    errno.ENOENT: "does not exist. Load its drivers (sudo modprobe -a parport_pc ppdev), and "
    "check that the port is enabled in the BIOS.",
    errno.ENXIO: "is in use. End the other program that has it, or unload the printer driver "
    "(sudo rmmod lp).",
    errno.ENOTTY: _NO_PORT,
    errno.EINVAL: _NO_PORT,
    errno.EISDIR: _NO_PORT,
}


class _Registers:
    """The registers of a claimed port. pyparallel's own objects cannot be shared: the first to be
    destroyed would release the port for both processes."""

    def __init__(self, descriptor: int) -> None:
        from parallel import parallelppdev

        self._descriptor = descriptor
        self._requests = parallelppdev

    def read_status(self) -> int:
        status: bytes = fcntl.ioctl(self._descriptor, self._requests.PPRSTATUS, b"\0")
        return status[0]

    def write_data(self, value: int) -> None:
        fcntl.ioctl(self._descriptor, self._requests.PPWDATA, bytes([value]))

    def write_control(self, value: int) -> None:
        fcntl.ioctl(self._descriptor, self._requests.PPWCONTROL, bytes([value]))


class _ClaimedPort:
    """A `SharedPort`. The kernel releases the port when the last process closes it."""

    def __init__(self, pinout: Pinout) -> None:
        try:
            from parallel import Parallel
        except ImportError:
            raise missing_library("pyparallel") from None

        class KeepingData(Parallel):  # type: ignore[misc,unused-ignore]
            def setData(self, _: int) -> None:
                """Opening would write 0, which closes active-low relays."""

        try:
            opened = KeepingData(str(pinout.device.path))
        except OSError as error:
            raise refusal(pinout.device, error, "lp", _FAULTS) from None
        self._descriptor: int = opened._fd
        opened._fd = None
        self._pins = PortPins(_Registers(self._descriptor))
        self._inactive = inactive_levels(pinout)
        self.clear()

    def fileno(self) -> int:
        return self._descriptor

    def clear(self) -> None:
        with suppress(OSError):  # the card has gone, and its pins with it
            self._pins.write(self._inactive)

    def close(self) -> None:
        os.close(self._descriptor)


def open_port(pinout: Pinout) -> LoopProcess:
    """Starts the port's loop. Relays closed at boot only warn, as refusing leaves them closed."""
    claimed = _ClaimedPort(pinout)
    return LoopProcess(partial(_create_loop, pinout, claimed.fileno()), claimed)


def try_port(pinout: Pinout) -> None:
    """Raises whatever `open_port` would, and leaves every relay open."""
    _ClaimedPort(pinout).close()


def request_real_time() -> bool:
    """Minimises this process's scheduling latency. False if it gets no real-time priority."""
    gc.disable()  # a collection takes milliseconds, and the loop makes no cycles
    ctypes.CDLL(None).prctl(_PR_SET_TIMERSLACK, ctypes.c_ulong(1))
    with suppress(OSError):
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(PRIORITY))
        return True
    return False


def _create_loop(pinout: Pinout, descriptor: int) -> PortLoop:
    name, real_time = pinout.device.name, request_real_time()
    loop = PortLoop(pinout, PortPins(_Registers(descriptor)), time.monotonic)
    if hazard := pinout.device.check_wiring(pinout):
        loop.device.notes[hazard.subject] = hazard.message
    if not real_time:
        loop.device.notes[f"{name} priority"] = (
            f'The loop on "{name}" got no real-time priority, so a busy PC will cost it edges. '
            f'Add the line "YOUR_USER - rtprio {PRIORITY}" to /etc/security/limits.conf, '
            "then log in again."
        )
    return loop
