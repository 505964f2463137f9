"""The loop next to the pins. It counts edges and switches motors, and trusts no commander."""

import math
from collections import deque
from collections.abc import Iterable
from typing import Protocol

from mouse_arm.devices.lease import Lease, Outputs
from mouse_arm.devices.relay_pair import RelayPair
from mouse_arm.rig.wiring import GRIPPER, Wiring
from mouse_arm.sensing.counts import Counts, new_epoch
from mouse_arm.sensing.quadrature import QuadratureCounter, XorCounter


class Pins(Protocol):
    """A device's digital lines. In a level mask, bit n is set when pin n is high."""

    def read(self) -> int: ...

    def write(self, levels: int) -> None: ...


class TightLoop:
    """Whoever owns the clock calls `poll`. The other methods act at the last poll's time."""

    def __init__(self, wiring: Wiring, pins: Pins) -> None:
        self._pins = pins
        self._epoch = new_epoch()
        self._now = 0.0
        self._inputs = pins.read()
        self._axes = wiring.axes
        self._counters = [_counter(axis.sensor.pins, self._inputs) for axis in wiring.axes]
        self._motors = {
            axis.name: RelayPair(axis.name, axis.motor.relays, counter, axis.motor.rest_time)
            for axis, counter in zip(wiring.axes, self._counters, strict=True)
            if axis.motor
        }
        if wiring.gripper:
            self._motors[GRIPPER] = RelayPair(GRIPPER, wiring.gripper.relays)
        self._stopped = False
        self._stops = 0
        self._stop_reason = ""
        self._changes: deque[Outputs] = deque(maxlen=256)
        self._set_outputs()

    def poll(self, now: float) -> None:
        """Read the inputs once, count what changed, and end or begin the drives that are due."""
        self._now = now
        inputs = self._pins.read()
        if inputs != self._inputs:
            self._count(inputs)
        if self._step_motors():
            self._set_outputs()

    def next_due(self) -> float:
        """When the loop must next be polled, if no input changes before."""
        return min((motor.next_due() for motor in self._motors.values()), default=math.inf)

    def command(self, leases: Iterable[Lease]) -> None:
        """Take up leases. One for another epoch, or past its deadline, is ignored."""
        before = [motor.output() for motor in self._motors.values()]
        for lease in leases:
            motor = self._motors.get(lease.motor)
            sound = -1 <= lease.effort <= 1 and lease.pulse >= 0  # also false for NaN
            if motor and sound and lease.epoch == self._epoch and lease.deadline > self._now:
                motor.accept(lease, self._now)
                if self._stopped:
                    motor.end(self._now)  # spends the id, so that a reset cannot resume it
        self._step_motors()
        if before != [motor.output() for motor in self._motors.values()]:
            self._set_outputs()

    def stop(self, reason: str) -> None:
        """Open every relay, and keep them open until `reset`."""
        self._latch(reason)
        self._set_outputs()

    def reset(self) -> None:
        self._stopped = False
        self._set_outputs()

    def counts(self) -> Counts:
        return Counts(
            self._epoch,
            self._now,
            tuple(axis.name for axis in self._axes),
            totals=tuple(counter.total for counter in self._counters),
            edge_times=tuple(counter.edge_time for counter in self._counters),
            lost=tuple(counter.lost for counter in self._counters),
        )

    def outputs(self) -> Outputs:
        motors = tuple(motor.output() for motor in self._motors.values())
        return Outputs(
            self._epoch, self._now, motors, self._stopped, self._stops, self._stop_reason
        )

    def take_changes(self) -> list[Outputs]:
        """The outputs after each change since the last call, so that no short pulse is missed."""
        changes = list(self._changes)
        self._changes.clear()
        return changes

    def _count(self, inputs: int) -> None:
        changed, self._inputs = inputs ^ self._inputs, inputs
        for axis, counter in zip(self._axes, self._counters, strict=True):
            pins = axis.sensor.pins
            if isinstance(counter, QuadratureCounter):
                counter.update(inputs >> pins[0] & 1, inputs >> pins[1] & 1, self._now)
            elif changed >> pins[0] & 1:
                direction = self._motors[axis.name].moving_direction(self._now)
                counter.update(inputs >> pins[0] & 1, direction, self._now)

    def _step_motors(self) -> bool:
        """True if anything changed."""
        changed = False
        for motor in self._motors.values():
            if motor.drive:
                closed = motor.closed
                if not motor.step(self._now):
                    self._latch(f'the lease of "{motor.name}" ran out in mid-drive')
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
        self._changes.append(self.outputs())


def _counter(pins: tuple[int, ...], inputs: int) -> QuadratureCounter | XorCounter:
    levels = [inputs >> pin & 1 for pin in pins]
    return XorCounter(*levels) if len(levels) == 1 else QuadratureCounter(*levels)
