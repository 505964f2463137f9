"""The simulated firmware's handling of received frames."""

import math
import struct
from contextlib import suppress

from mouse_arm.hardware.arduino import payloads
from mouse_arm.hardware.arduino.frames import Decoder, Kind, encode
from mouse_arm.hardware.loop.pins import BoardPins
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.sim.devices.arduino.running import RunningBoard, clock_reading
from mouse_arm.sim.devices.arduino.settings import Settings
from mouse_arm.sim.devices.arduino.wire import Wire

BOOT_TIME = 0.5  # s after a reset, in which a bootloader has the line


class SimulatedFirmware:
    """Firmware that learns its pins from the host. `wired` gives only the chips on its SPI bus."""

    def __init__(self, wired: Pinout, pins: BoardPins, to_host: Wire) -> None:
        self.unplugged_chips: set[int] = set()  # by their select pins
        self._wired = wired
        self._pins = pins
        self._to_host = to_host
        self._decoder = Decoder()
        self._now = 0.0
        self._awake_at = self._hello_at = 0.0
        self._settings: Settings | None = None
        self._running: RunningBoard | None = None
        self._last_number: int | None = None
        self._last_reply = b""

    def reset(self, boot_time: float = BOOT_TIME) -> None:
        self._clear()
        self._awake_at = self._hello_at = self._now + boot_time

    def next_due(self) -> float:
        return self._running.next_due() if self._running else self._hello_at

    def poll(self, now: float, received: bytes = b"") -> None:
        self._now = now
        if self._running:
            self._running.poll(now)
        if received and now >= self._awake_at:
            for kind, payload in self._decoder.feed(received):
                with suppress(struct.error):  # a frame of the wrong length is ignored
                    self._read_frame(kind, payload)
        if self._running:
            self._running.send_what_is_due(now)
        elif now >= self._hello_at:
            self._hello_at = now + payloads.OUTPUTS_PERIOD
            hello = payloads.HELLO.pack(self._settings is not None)
            self._to_host.send(encode(Kind.HELLO, hello), now)

    def _read_frame(self, kind: int, payload: bytes) -> None:
        if kind == Kind.COMMAND:
            if self._running:
                self._running.command(payload)
            return
        number, _ = payloads.REQUEST.unpack_from(payload)
        if kind == Kind.CLEAR or number != self._last_number:
            value = self._carry_out(kind, payload[payloads.REQUEST.size :])
            if value is None:
                return
            self._last_number = number
            self._last_reply = encode(Kind.REPLY, payloads.REPLY.pack(number, value))
        self._to_host.send(self._last_reply, self._now)

    def _carry_out(self, kind: int, payload: bytes) -> int | None:
        """The value to reply with; None for a request that is out of place."""
        if kind == Kind.CLEAR:
            (epoch,) = payloads.CLEAR.unpack(payload)
            self._clear()
            self._settings = Settings(self._wired, epoch, self.unplugged_chips)
            return 0
        if not self._settings or self._running:
            return None
        if kind != Kind.START:
            return self._settings.carry_out(kind, payload)
        self._running = RunningBoard(self._settings, payload, self._pins, self._to_host, self._now)
        self._hello_at = math.inf
        return clock_reading(self._now)

    def _clear(self) -> None:
        if self._running:
            self._running.loop.close()
        self._settings = self._running = self._last_number = None
        self._hello_at = self._now + payloads.OUTPUTS_PERIOD
