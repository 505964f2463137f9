"""Everything on the far side of the pins: relays, motors and sensors, from event to event."""

import math
from operator import attrgetter
from random import Random

from mouse_arm.rig.wiring import GRIPPER, Relays, Wiring
from mouse_arm.sim.motor import SimulatedMotor
from mouse_arm.sim.quadrature_sensor import SimulatedSensor
from mouse_arm.sim.relay import Relay

_DUE = attrgetter("due")


class Plant:
    """Offers `Pins`. Its other members are the ground truth, for reports and tests alone."""

    def __init__(self, wiring: Wiring, seed: int) -> None:
        self.now = 0.0
        self.shorts = 0  # how often both contacts of a motor were closed at once
        self.relays: dict[str, tuple[Relay, Relay]] = {}
        self.motors: dict[str, SimulatedMotor] = {}
        self.sensors: dict[str, SimulatedSensor] = {}
        for axis in wiring.axes:
            if axis.motor:
                # A stream for each joint, so that how one behaves does not depend on the others.
                random = Random(f"{seed} {axis.name}")
                motor = self.motors[axis.name] = SimulatedMotor(axis.motor, axis.origin, random)
                self.sensors[axis.name] = SimulatedSensor(axis.sensor, motor, random)
                self._add_relays(axis.name, axis.motor.relays, random)
        if wiring.gripper:
            self._add_relays(GRIPPER, wiring.gripper.relays, Random(f"{seed} {GRIPPER}"))
        self._switch_due = math.inf

    def read(self) -> int:
        return sum(sensor.levels() for sensor in self.sensors.values())

    def write(self, levels: int) -> None:
        for pair in self.relays.values():
            for relay in pair:
                relay.feel(levels, self.now)
        self._schedule_relays()

    def run_until_edge(self, limit: float) -> None:
        """Move `now` on to the next change of an input, or to `limit` if that comes first."""
        while True:
            sensor = min(self.sensors.values(), key=_DUE, default=None)
            sensor_due = sensor.due if sensor else math.inf
            self.now = min(limit, self._switch_due, sensor_due)
            if self.now == self._switch_due:
                self._switch_relays()
            elif not sensor or self.now < sensor_due or sensor.fire():
                return

    def positions(self) -> dict[str, float]:
        return {name: motor.state(self.now)[0] for name, motor in self.motors.items()}

    def _add_relays(self, name: str, nominal: Relays, random: Random) -> None:
        self.relays[name] = (
            Relay(nominal.forward, nominal, random),
            Relay(nominal.reverse, nominal, random),
        )

    def _switch_relays(self) -> None:
        for name, (forward, reverse) in self.relays.items():
            for relay in (forward, reverse):
                if relay.switches_at == self.now:
                    relay.switch()
                    self.shorts += forward.closed and reverse.closed
                    if name in self.motors:
                        self.motors[name].supply(forward.closed - reverse.closed, self.now)
                        self.sensors[name].wake(self.now)
        self._schedule_relays()

    def _schedule_relays(self) -> None:
        self._switch_due = min(
            (relay.switches_at for pair in self.relays.values() for relay in pair), default=math.inf
        )
