"""The real-time loop. It counts edges, switches motors, and enforces every lease."""

import math
from collections import deque
from collections.abc import Iterable, Mapping

from mouse_arm.hardware.loop.inputs import Inputs
from mouse_arm.hardware.loop.motor_channel import MotorChannel
from mouse_arm.hardware.loop.pins import BoardPins, Pins
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.messages.counts import UNKNOWN_QUALITY, Counts, new_epoch
from mouse_arm.messages.lease import Lease, Outputs, lease_ran_out, switch_pressed
from mouse_arm.sensing.quadrature import StepCounter


class TightLoop:
    """An `Actuator` with no clock of its own. Other methods act at the time of the last `poll`."""

    started = 0.0
    problem = ""

    def __init__(self, pinout: Pinout, pins: Pins, epoch: int | None = None) -> None:
        self.notes: dict[str, str] = {}
        self._pins = pins
        self._board = pins if isinstance(pins, BoardPins) else None
        self._epoch = epoch or new_epoch()
        self._now = 0.0
        self._levels = pins.read()
        self._inputs = Inputs(pinout.inputs, self._levels)
        self._switches = pinout.switches
        self._motors = {
            name: MotorChannel(name, output, self._inputs.counters.get(name))
            for name, output in pinout.motors.items()
        }
        self._stopped = False
        self._stops = 0
        self._stop_reason = ""
        self._changes: deque[Outputs] = deque(maxlen=256)
        self._read_switches()
        self.sample(0.0)
        self._set_outputs()

    @property
    def counters(self) -> Mapping[str, StepCounter]:
        return self._inputs.counters

    @property
    def motors(self) -> Mapping[str, MotorChannel]:
        return self._motors

    def poll(self, now: float) -> None:
        """Read the lines once, count what changed, and end or begin the drives that are due."""
        self._now = now
        stops = self._stops
        levels = self._pins.read()
        if levels != self._levels:
            self._levels = levels
            self._inputs.count(levels, now, lambda name: self._motors[name].moving_direction(now))
            self._read_switches()
        if self._step_motors() or stops != self._stops:
            self._set_outputs()

    def sample(self, now: float) -> None:
        """Read the inputs that make no edges. The next `poll` acts on them."""
        if self._board:
            self._inputs.sample(self._board, now)

    def next_due(self) -> float:
        """When the loop must next be polled, if no input changes before."""
        due = [motor.next_due() for motor in self._motors.values() if motor.drive]
        return min(due) if due else math.inf

    def command(self, leases: Iterable[Lease]) -> None:
        """Accepts leases. One for another epoch, or past its deadline, is ignored."""
        before = [motor.output() for motor in self._motors.values()]
        for lease in leases:
            motor = self._motors.get(lease.motor)
            if motor and self._is_valid(lease):
                motor.accept(lease, self._now)
                if self._stopped:
                    motor.end(self._now)  # spends the id, so that a reset cannot resume it
        self._step_motors()
        if before != [motor.output() for motor in self._motors.values()]:
            self._set_outputs()

    def stop(self, reason: str) -> None:
        self._latch(reason)
        self._set_outputs()

    def reset(self) -> None:
        """Clear the latch, unless a stop switch holds it."""
        self._stopped = any(self._switches[name].stops for name in self._pressed)
        self._set_outputs()

    def close(self) -> None:
        self.stop("the hardware process has ended")

    def counts(self) -> Counts:
        counters, quality = self._inputs.counters, self._inputs.quality
        return Counts(
            self._epoch,
            self._now,
            tuple(counters),
            totals=tuple(counter.total for counter in counters.values()),
            edge_times=tuple(counter.edge_time for counter in counters.values()),
            lost=tuple(counter.doubt for counter in counters.values()),
            quality=tuple(quality.get(name, UNKNOWN_QUALITY) for name in counters if quality),
            pressed=self._pressed,
        )

    def outputs(self) -> Outputs:
        motors = tuple(motor.output() for motor in self._motors.values())
        return Outputs(
            self._epoch, self._now, motors, self._stopped, self._stops, self._stop_reason
        )

    def take_changes(self) -> list[Outputs]:
        changes = list(self._changes)
        self._changes.clear()
        return changes

    def _is_valid(self, lease: Lease) -> bool:
        """Whether a lease is well formed, unexpired, and for this device and epoch."""
        return (
            lease.epoch == self._epoch
            and lease.deadline > self._now
            and lease.is_well_formed
            and (not lease.until_switch or lease.until_switch in self._switches)
        )

    def _read_switches(self) -> None:
        self._pressed = tuple(
            name
            for name, switch in self._switches.items()
            if bool(self._levels >> switch.pin & 1) != switch.active_low
        )
        for name in self._pressed:
            if self._switches[name].stops:
                self._latch(switch_pressed(name))

    def _step_motors(self) -> bool:
        """Steps each motor's drive. Returns True if any output changed."""
        changed = False
        for motor in self._motors.values():
            if motor.drive:
                closed = motor.closed
                if not motor.step(self._now, self._pressed):
                    self._latch(lease_ran_out(motor.name))
                changed = changed or motor.closed != closed or not motor.drive
        return changed

    def _latch(self, reason: str) -> None:
        for motor in self._motors.values():
            motor.end(self._now)
        if not self._stopped:
            self._stopped = True
            self._stops += 1
            self._stop_reason = reason

    def _set_outputs(self) -> None:
        self._pins.write(sum(motor.levels() for motor in self._motors.values()))
        for motor in self._motors.values():
            if self._board and motor.bridge.pwm is not None:
                self._board.write_duty(motor.bridge.pwm, motor.duty)
        self._changes.append(self.outputs())
