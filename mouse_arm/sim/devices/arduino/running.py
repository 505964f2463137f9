"""The simulated board after its set-up: the tight loop, with its calls and answers as frames."""

import math
from collections.abc import Iterator

from mouse_arm.hardware.arduino import payloads
from mouse_arm.hardware.arduino.frames import Kind, encode
from mouse_arm.hardware.arduino.payloads import CLOCK_WRAP, TICK, TOTAL_WRAP, nearest
from mouse_arm.hardware.loop.pins import BoardPins
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.hardware.pinout import MouseAxis, Potentiometer
from mouse_arm.messages.lease import Lease, MotorOutput, Outputs
from mouse_arm.sim.devices.arduino.settings import Settings
from mouse_arm.sim.devices.arduino.wire import Wire

_FIRST_READING = CLOCK_WRAP - 125_000  # as the firmware's: it wraps after half a second
_SAMPLE_PERIOD = 0.0005  # s between readings of a potentiometer or a chip that has a cut-off


def clock_reading(time: float) -> int:
    return (_FIRST_READING + round(time / TICK)) % CLOCK_WRAP


class RunningBoard:
    def __init__(
        self, settings: Settings, start: bytes, pins: BoardPins, to_host: Wire, now: float
    ) -> None:
        period, stopped, working = payloads.START.unpack(start)
        self._settings = settings
        self._pinout = settings.pinout
        self._to_host = to_host
        self._began = self._now = self._report_at = self._outputs_at = now
        self._sample_at = math.inf
        self._period = period * TICK
        self._report_struct = payloads.report_struct(self._pinout.inputs.values())
        self._reasons = payloads.stop_reasons(self._pinout)
        self._causes = {reason: cause for cause, reason in self._reasons.items()}
        self._lost_chips = {
            chip.select for index, chip in enumerate(settings.chips) if not working >> index & 1
        }
        self._orders_done = 0
        self._switching: object = None  # as it was last sent
        self._has_switched = False
        self.loop = TightLoop(self._pinout, pins, settings.epoch)
        self.loop.poll(now)
        if stopped:
            self.loop.stop(self._reasons[payloads.BY_RESTART])

    def next_due(self) -> float:
        outputs_at = self._to_host.free_at if self._has_switched else self._outputs_at
        outputs_at = max(outputs_at, self._to_host.free_at)
        return min(self.loop.next_due(), self._report_at, self._sample_at, outputs_at)

    def poll(self, now: float) -> None:
        self._now = now
        if now >= min(self._report_at, self._sample_at):
            self.loop.sample(now)
            self._sample_at = now + _SAMPLE_PERIOD if self._awaits_a_sample() else math.inf
        self.loop.poll(now)

    def command(self, payload: bytes) -> None:
        epoch, number, orders = payloads.COMMAND.unpack_from(payload)
        leases = list(self._read_leases(payload, epoch))
        if epoch == self._settings.epoch and number != self._orders_done:
            self._orders_done, self._has_switched = number, True
            if orders & payloads.STOP:
                self.loop.stop(self._reasons[payloads.BY_HOST])
            if orders & payloads.RESET:
                self.loop.reset()
        self.loop.command(leases)
        if self._awaits_a_sample():
            self._sample_at = min(self._sample_at, self._now + _SAMPLE_PERIOD)

    def send_what_is_due(self, now: float) -> None:
        """Reports keep their rate. The motors' state goes into the gaps between them."""
        if changes := self.loop.take_changes():
            self._has_switched |= _switching(changes[-1]) != self._switching
        if now >= self._report_at:
            self._report_at += self._period * (1 + (now - self._report_at) // self._period)
            self._to_host.send(encode(Kind.REPORT, self._report()), now)
        if (self._has_switched or now >= self._outputs_at) and now >= self._to_host.free_at:
            outputs = self.loop.outputs()
            self._switching, self._has_switched = _switching(outputs), False
            self._outputs_at = now + payloads.OUTPUTS_PERIOD
            self._to_host.send(encode(Kind.OUTPUTS, self._pack_outputs(outputs)), now)

    def _awaits_a_sample(self) -> bool:
        """Whether a sample could end a drive. Only then is the firmware's sampling simulated."""
        return any(
            isinstance(self._pinout.inputs[name], Potentiometer | MouseAxis)
            for name, motor in self.loop.motors.items()
            if motor.drive and motor.drive.cutoff is not None
        )

    def _read_leases(self, payload: bytes, epoch: int) -> Iterator[Lease]:
        motors, switches = list(self._pinout.motors), list(self._pinout.switches)
        at = payloads.COMMAND.size
        while at < len(payload):
            flags, duty, drive_id, deadline = payloads.LEASE.unpack_from(payload, at)
            at += payloads.LEASE.size
            motor, cutoff, pulse, switch = motors[flags & payloads.MOTOR_BITS], None, 0.0, ""
            if flags & payloads.HAS_CUTOFF:
                counts = self.loop.counts()
                total = counts.totals[counts.names.index(motor)]
                cutoff = nearest(payloads.CUTOFF.unpack_from(payload, at)[0], total, TOTAL_WRAP)
                at += payloads.CUTOFF.size
            if flags & payloads.HAS_PULSE:
                pulse = payloads.PULSE.unpack_from(payload, at)[0] * TICK
                at += payloads.PULSE.size
            if flags & payloads.HAS_SWITCH:
                switch = switches[payloads.UNTIL_SWITCH.unpack_from(payload, at)[0]]
                at += payloads.UNTIL_SWITCH.size
            direction = bool(flags & payloads.FORWARD) - bool(flags & payloads.REVERSE)
            effort = direction * max(duty / 255, 1e-6)  # a drive at duty 0 is still a drive
            ticks = nearest(deadline - _FIRST_READING, round(self._now / TICK), CLOCK_WRAP)
            yield Lease(motor, drive_id, effort, epoch, ticks * TICK, cutoff, pulse, switch)

    def _report(self) -> bytes:
        counts = self.loop.counts()
        pressed = sum(
            1 << n for n, name in enumerate(self._pinout.switches) if name in counts.pressed
        )
        self._lost_chips.update(self._settings.unplugged_chips)
        fields = [clock_reading(counts.time), pressed]
        for index, source in enumerate(self._pinout.inputs.values()):
            fields.append(counts.totals[index] % TOTAL_WRAP)
            if isinstance(source, MouseAxis) and source.chip:
                is_lost = source.chip.select in self._lost_chips
                fields.append(payloads.NOT_CONNECTED if is_lost else counts.quality[index])
            elif not isinstance(source, Potentiometer):
                fields.append(self._reading(counts.edge_times[index]) % TOTAL_WRAP)
                fields.append(counts.lost[index] % TOTAL_WRAP)
        return self._report_struct.pack(*fields)

    def _pack_outputs(self, outputs: Outputs) -> bytes:
        head = payloads.OUTPUTS.pack(
            clock_reading(outputs.time),
            self._orders_done,
            outputs.stopped,
            outputs.stops % TOTAL_WRAP,
            self._causes[outputs.stop_reason] if outputs.stops else 0,
        )
        return head + b"".join(map(self._pack_motor, outputs.motors))

    def _pack_motor(self, motor: MotorOutput) -> bytes:
        return payloads.MOTOR_STATE.pack(
            motor.forward * payloads.FORWARD
            | motor.reverse * payloads.REVERSE
            | motor.active * payloads.ACTIVE,
            round(motor.duty * 255),
            motor.drive_id,
            motor.closures % TOTAL_WRAP,
            self._reading(motor.closed_at),
            self._reading(motor.opened_at),
            motor.opened_total % TOTAL_WRAP,
        )

    def _reading(self, time: float) -> int:
        """A time as a clock reading. The loop's 0, for "not yet", becomes the firmware's start."""
        return clock_reading(max(time, self._began))


def _switching(outputs: Outputs) -> object:
    """The parts of the outputs whose change triggers a frame. A change of duty does not."""
    motors = [(it.drive_id, it.active, it.closures) for it in outputs.motors]
    return outputs.stopped, outputs.stops, motors
