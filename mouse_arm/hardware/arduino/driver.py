"""The driver of an Arduino with our firmware."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino import frames, payloads
from mouse_arm.hardware.arduino.capacity import BITS_IN_A_BYTE, check_fits
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.arduino.frames import END, OVERHEAD, VERSION, Decoder, Kind
from mouse_arm.hardware.arduino.handshake import Handshake
from mouse_arm.hardware.arduino.session import Session
from mouse_arm.hardware.pinout import Pinout, SpiMouse
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Lease, Outputs

OPENING_PATIENCE = 3.0  # s without an answer. Opening the port resets a board for up to 2 s.
SILENCE = 0.25  # s without a report, after which the counts are not trusted

_RESEND = 0.02  # s between copies of a stop or a reset
_LONGEST_BACKLOG = 0.03  # s of bytes on their way, beyond which leases are dropped
_UPLOAD = 'Upload the firmware: "mouse-arm firmware RIG --out DIR" builds it and tells how.'


class BoardLine(Protocol):
    """The serial line to a board. No method blocks or raises."""

    @property
    def problem(self) -> str:
        """Why the line is down, with the fix, or "". `read` tries to reconnect."""

    def read(self) -> bytes: ...

    def write(self, data: bytes) -> None:
        """Sends bytes, and drops those that do not fit the buffer."""

    def close(self) -> None: ...


class SerialBoard:
    """A board as an `Actuator`, once `open` has returned. Each call reads the serial line."""

    def __init__(
        self,
        pinout: Pinout,
        line: BoardLine,
        clock: Callable[[], float],
        sroms: Mapping[SpiMouse, bytes] | None = None,
    ) -> None:
        assert isinstance(pinout.device, Arduino)
        check_fits(pinout, pinout.device)
        self.notes: dict[str, str] = {}
        self._pinout = pinout
        self._board = pinout.device
        self._line = line
        self._clock = clock
        self._sroms = sroms or {}
        self._byte_time = BITS_IN_A_BYTE / self._board.baud
        self._decoder = Decoder()
        self._handshake: Handshake | None = None
        self._session: Session | None = None  # the board's present epoch
        self._shown: Session | None = None  # the last that had counts and outputs
        self._changes: deque[Outputs] = deque(maxlen=256)
        self._now = self._progress_at = self._line_free_at = clock()
        self._heard_bytes = False
        self._orders = 0  # those that the board has not confirmed
        self._orders_number = 0
        self._orders_sent_at = -math.inf
        self._stop_reason = ""

    def open(self, wait: Callable[[], None]) -> None:
        """Sets the board up, calling `wait` between reads of the line. Raises `MouseArmError`."""
        while True:
            self._pump()
            if self._shown:
                return
            hopeless = self._line.problem or self._decoder.other_version is not None
            if hopeless or self._now - self._progress_at > OPENING_PATIENCE:
                raise MouseArmError(self._line.problem or self._why_not_running())
            wait()

    @property
    def started(self) -> float:
        return self._shown.clock.started if self._shown else self._now

    @property
    def problem(self) -> str:
        if self._line.problem:
            return self._line.problem
        if not self._session or self._session is not self._shown:
            is_stuck = self._now - self._progress_at > OPENING_PATIENCE
            return self._why_not_running() if is_stuck else f"{self._place} is being set up again."
        if self._now - self._progress_at > SILENCE:
            return f"{self._place} has gone silent. Check its cable and its power."
        return " ".join(
            f"{self._place}: the {chip.model} on {self._board.pin_name(chip.select)} {fault}, "
            "then press the board's reset button."
            for chip, fault in self._session.chip_faults().items()
        )

    def counts(self) -> Counts:
        self._pump()
        assert self._shown
        return self._shown.counts()

    def take_changes(self) -> list[Outputs]:
        self._pump()
        changes = list(self._changes)
        self._changes.clear()
        return changes

    def command(self, leases: Sequence[Lease]) -> None:
        self._now = self._clock()
        # A queue of leases would hold up a stop. Their sender renews them anyway.
        if not self._session or self._line_free_at - self._now > _LONGEST_BACKLOG:
            return
        batch = b""
        for packed in map(self._session.pack, leases):
            if payloads.COMMAND.size + len(batch) + len(packed) > frames.LONGEST_REQUEST:
                self._send_command(batch)
                batch = b""
            batch += packed
        if batch:
            self._send_command(batch)

    def stop(self, reason: str) -> None:
        if self._orders != payloads.STOP:
            self._stop_reason = reason
        self._order(payloads.STOP)

    def reset(self) -> None:
        self._order(self._orders | payloads.RESET)

    def close(self) -> None:
        self.stop("the hardware process has ended")
        self._line.close()

    @property
    def _place(self) -> str:
        return f'{self._board.path}: the board "{self._board.name}"'

    def _why_not_running(self) -> str:
        if (version := self._decoder.other_version) is not None:
            return f"{self._place} has firmware version {version}, and we need {VERSION}. {_UPLOAD}"
        if self._handshake or self._session:
            return f"{self._place} speaks, but does not finish its set-up. Check its cable."
        if self._heard_bytes:
            return (
                f"{self._place} sends what we cannot read: it has another sketch, or ours for "
                f"another speed than {self._board.baud} baud. {_UPLOAD}"
            )
        return f"{self._place} does not answer. Is this the right port? {_UPLOAD}"

    def _pump(self) -> None:
        data = self._line.read()
        self._now = self._clock()
        if self._line.problem:
            self._lose_board("the board was unplugged")
        elif data:
            self._heard_bytes = True
            for kind, payload in self._decoder.feed(data):
                self._read_frame(kind, payload)
        if self._handshake:
            self._send(self._handshake.due(self._now))
        elif self._orders and self._now - self._orders_sent_at >= _RESEND:
            self._send_command(b"")

    def _read_frame(self, kind: int, payload: bytes) -> None:
        if self._session and kind in (Kind.REPORT, Kind.OUTPUTS):
            self._read_running(self._session, kind, payload)
        elif self._handshake and kind == Kind.REPLY and len(payload) == payloads.REPLY.size:
            self._progress_at = self._now
            self._handshake.read_reply(*payloads.REPLY.unpack(payload))
            if start := self._handshake.result:
                self._handshake, self._session = None, Session(self._pinout, start, self._now)
        elif kind == Kind.HELLO:
            is_fresh = payload == payloads.HELLO.pack(False)
            if self._session or (is_fresh and self._handshake and self._handshake.answers):
                self._lose_board("the board restarted")
        # The host sends nothing before a HELLO, since bytes can keep a bootloader running.
        if not self._session and not self._handshake:
            stopped = self._shown is not None
            self._handshake = Handshake(self._pinout, self._board, self._sroms, stopped)

    def _read_running(self, session: Session, kind: int, payload: bytes) -> None:
        sent_by = self._now - (len(payload) + OVERHEAD) * self._byte_time
        if kind == Kind.REPORT:
            session.read_report(payload, sent_by)
            if session is self._shown:
                self._progress_at = self._now
        elif outputs := session.read_outputs(payload, sent_by, self._stop_reason):
            if session is self._shown:
                self._changes.append(outputs)
            if session.orders_done == self._orders_number:
                self._orders = 0
        if session is not self._shown and session.has_counts and session.outputs:
            self._shown, self._progress_at = session, self._now
            self._changes.append(session.outputs)

    def _lose_board(self, reason: str) -> None:
        """Drops the session. Motors stop when their leases end; the board returns stopped."""
        if self._session is self._shown and self._session and (last := self._session.outputs):
            off = tuple(
                replace(motor, forward=False, reverse=False, active=False, duty=0.0)
                for motor in last.motors
            )
            if not last.stopped:
                last = replace(last, stopped=True, stops=last.stops + 1, stop_reason=reason)
            self._changes.append(replace(last, motors=off))
        if self._session or self._line.problem:
            self._progress_at, self._heard_bytes = self._now, False
        self._session = self._handshake = None
        self._orders = self._orders_number = 0

    def _order(self, orders: int) -> None:
        self._now = self._clock()
        if self._session:
            self._orders, self._orders_number = orders, (self._orders_number + 1) % 2**16
            self._send_command(b"")

    def _send_command(self, leases: bytes) -> None:
        """Every command repeats the unconfirmed orders, so no lease can overtake a stop."""
        assert self._session
        head = payloads.COMMAND.pack(self._session.epoch, self._orders_number, self._orders)
        self._orders_sent_at = self._now
        self._send(frames.encode(Kind.COMMAND, head + leases))

    def _send(self, frame: bytes) -> None:
        if frame:
            self._line.write(END + frame)  # the first END finishes whatever noise came before
            sending = (len(frame) + 1) * self._byte_time
            self._line_free_at = max(self._line_free_at, self._now) + sending
