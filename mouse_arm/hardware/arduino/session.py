"""One epoch of a board: its reports as `Counts`, its motors as `Outputs`, and leases as bytes."""

from collections.abc import Sequence

from mouse_arm.hardware.arduino import chips, payloads
from mouse_arm.hardware.arduino.capacity import top_count_rate
from mouse_arm.hardware.arduino.clock import BoardClock
from mouse_arm.hardware.arduino.handshake import Start
from mouse_arm.hardware.arduino.payloads import CLOCK_WRAP, TICK, TOTAL_WRAP, nearest
from mouse_arm.hardware.pinout import Input, MouseAxis, Pinout, Potentiometer, SpiMouse
from mouse_arm.messages.counts import UNKNOWN_QUALITY, Counts
from mouse_arm.messages.lease import Lease, MotorOutput, Outputs

_FARTHEST_TIME = CLOCK_WRAP / 4 * TICK  # s that the board can tell from the past, with room
_FARTHEST_CUTOFF = TOTAL_WRAP // 4  # counts; no joint gets so far on one lease


class _Total:
    """Unwraps the board's 16-bit counters of one input."""

    def __init__(self, source: Input, top_rate: float, origin: int) -> None:
        self.source = source
        self.width = len(payloads.report_fields(source))
        self.total = 0
        self.edge_time = 0.0
        self.lost = 0
        self.quality = UNKNOWN_QUALITY
        self.connected = True
        self._top_rate = top_rate
        self._edge_reading = origin % TOTAL_WRAP
        self._lost_reading = 0

    def read(self, fields: Sequence[int], clock: BoardClock, gap: float) -> None:
        """Adds a report's fields. `gap` is the time since the last report that arrived."""
        if isinstance(self.source, Potentiometer):
            self.total, self.edge_time = fields[0], clock.ticks * TICK
            return
        change = nearest(fields[0], self.total, TOTAL_WRAP) - self.total
        self.total += change
        # The true change differs from that by whole wraps, as many as its top rate allows.
        self.lost += int((self._top_rate * gap + abs(change)) / TOTAL_WRAP) * TOTAL_WRAP
        if isinstance(self.source, MouseAxis):
            self.connected = fields[1] != payloads.NOT_CONNECTED
            self.quality = fields[1] if self.connected else 0
            if change:
                self.edge_time = clock.ticks * TICK
            return
        _, edge_reading, lost_reading = fields
        if change or edge_reading != self._edge_reading:
            self.edge_time = clock.past(edge_reading, TOTAL_WRAP)
        self.lost += (lost_reading - self._lost_reading) % TOTAL_WRAP
        self._edge_reading, self._lost_reading = edge_reading, lost_reading


class Session:
    def __init__(self, pinout: Pinout, start: Start, now: float) -> None:
        self.epoch = start.epoch
        self.clock = BoardClock(start.origin, now)
        self.has_counts = False
        self.outputs: Outputs | None = None
        self.orders_done = 0  # the number of the last that the board has carried out
        self._pinout = pinout
        self._start_faults = start.faults
        self._totals = {
            name: _Total(source, top_count_rate(pinout, name), start.origin)
            for name, source in pinout.inputs.items()
        }
        self._has_quality = bool(chips.chips_of(pinout))
        self._report_struct = payloads.report_struct(pinout.inputs.values())
        self._motors = {name: index for index, name in enumerate(pinout.motors)}
        self._switches = {name: index for index, name in enumerate(pinout.switches)}
        self._reasons = payloads.stop_reasons(pinout)
        self._time = 0.0
        self._pressed = 0
        self._outputs_state = b""

    def counts(self) -> Counts:
        totals = self._totals.values()
        return Counts(
            self.epoch,
            self._time,
            tuple(self._totals),
            totals=tuple([it.total for it in totals]),
            edge_times=tuple([it.edge_time for it in totals]),
            lost=tuple([it.lost for it in totals]),
            quality=tuple([it.quality for it in totals]) if self._has_quality else (),
            pressed=tuple([name for name, n in self._switches.items() if self._pressed >> n & 1]),
        )

    def chip_faults(self) -> dict[SpiMouse, str]:
        return {
            chip: self._start_faults.get(chip, chips.NOT_CONNECTED)
            for it in self._totals.values()
            if not it.connected and isinstance(it.source, MouseAxis) and (chip := it.source.chip)
        }

    def read_report(self, payload: bytes, sent_by: float) -> None:
        if len(payload) != self._report_struct.size:
            return
        fields = self._report_struct.unpack(payload)
        self.clock.read(fields[0], sent_by)
        time = self.clock.ticks * TICK
        self._pressed, at = fields[1], 2
        for total in self._totals.values():
            total.read(fields[at : at + total.width], self.clock, max(time - self._time, 0.0))
            at += total.width
        self._time, self.has_counts = time, True

    def read_outputs(self, payload: bytes, sent_by: float, our_reason: str) -> Outputs | None:
        """The outputs, if they have changed. `our_reason` is why the host last sent a stop."""
        if len(payload) != payloads.outputs_size(len(self._motors)):
            return None
        reading, self.orders_done, stopped, stops, cause = payloads.OUTPUTS.unpack_from(payload)
        self.clock.read(reading, sent_by)
        if payload[4:] == self._outputs_state:
            return None
        self._outputs_state, before = payload[4:], self.outputs
        known_stops, reason = (before.stops, before.stop_reason) if before else (0, "")
        if new_stops := (stops - known_stops) % TOTAL_WRAP:
            reason = our_reason if cause == payloads.BY_HOST else self._reasons.get(cause, "")
        states = payloads.MOTOR_STATE.iter_unpack(payload[payloads.OUTPUTS.size :])
        motors = tuple(
            self._motor_output(name, state, before.motors[index] if before else None)
            for (name, index), state in zip(self._motors.items(), states, strict=True)
        )
        time = self.clock.ticks * TICK
        self.outputs = Outputs(self.epoch, time, motors, stopped, known_stops + new_stops, reason)
        return self.outputs

    def pack(self, lease: Lease) -> bytes:
        """A lease as bytes; empty for one that the tight loop would ignore, as it may not fit."""
        if not self._is_valid(lease):
            return b""
        flags, ending = self._motors[lease.motor], b""
        if lease.effort:
            flags |= payloads.FORWARD if lease.effort > 0 else payloads.REVERSE
        if lease.cutoff is not None:
            total = self._totals[lease.motor].total
            cutoff = min(max(lease.cutoff, total - _FARTHEST_CUTOFF), total + _FARTHEST_CUTOFF)
            flags |= payloads.HAS_CUTOFF
            ending += payloads.CUTOFF.pack(int(cutoff) % TOTAL_WRAP)
        if lease.pulse:
            flags |= payloads.HAS_PULSE
            ending += payloads.PULSE.pack(max(1, round(min(lease.pulse, _FARTHEST_TIME) / TICK)))
        if lease.until_switch:
            flags |= payloads.HAS_SWITCH
            ending += payloads.UNTIL_SWITCH.pack(self._switches[lease.until_switch])
        deadline = self.clock.reading_at(min(lease.deadline, self._time + _FARTHEST_TIME))
        duty = round(abs(lease.effort) * 255)
        return payloads.LEASE.pack(flags, duty, lease.drive_id, deadline) + ending

    def _is_valid(self, lease: Lease) -> bool:
        """Whether a lease is well formed, unexpired, and for this device and epoch."""
        return (
            lease.epoch == self.epoch
            and lease.motor in self._motors
            and 0 < lease.drive_id < 2**32
            and lease.deadline > self._time
            and lease.is_well_formed
            and (lease.cutoff is None or lease.motor in self._totals)
            and (not lease.until_switch or lease.until_switch in self._switches)
        )

    def _motor_output(
        self, name: str, state: tuple[int, ...], before: MotorOutput | None
    ) -> MotorOutput:
        flags, duty, drive_id, closures, closed_at, opened_at, opened_total = state
        before = before or MotorOutput(name, False, False, 0, 0, False, 0.0, 0.0, 0)
        # What has not changed is kept, since it may lie more than a wrap back by now.
        has_opened = opened_at != self.clock.reading_at(before.opened_at)
        has_closed = closed_at != self.clock.reading_at(before.closed_at)
        total = self._totals[name].total if name in self._totals else 0
        return MotorOutput(
            name,
            forward=bool(flags & payloads.FORWARD),
            reverse=bool(flags & payloads.REVERSE),
            closures=before.closures + (closures - before.closures) % TOTAL_WRAP,
            drive_id=drive_id,
            active=bool(flags & payloads.ACTIVE),
            closed_at=self.clock.past(closed_at) if has_closed else before.closed_at,
            opened_at=self.clock.past(opened_at) if has_opened else before.opened_at,
            opened_total=(
                nearest(opened_total, total, TOTAL_WRAP) if has_opened else before.opened_total
            ),
            duty=duty / 255,
        )
