"""A motor's bridge: its two contacts, its duty, and what they put on the motor's terminals."""

import math
from random import Random

from mouse_arm.hardware.pinout import Bridge
from mouse_arm.rig.simulation import JointPhysics
from mouse_arm.sim.arm.plant import STEP
from mouse_arm.sim.arm.relay import Relay


class SimulatedBridge:
    """Keeps the coming changes of a motor's voltage, from which each step takes its mean.

    The plant runs up to a step ahead of the devices. A relay's delay covers that. A faster switch
    reaches the motor a step late, which is about a small motor's electrical time constant.
    """

    def __init__(self, bridge: Bridge, physics: JointPhysics, random: Random) -> None:
        self.relays = (
            Relay(bridge.forward, bridge, physics, random),
            Relay(bridge.reverse, bridge, physics, random),
        )
        self.duty = 1.0 if bridge.pwm is None else 0.0
        self.due = 0.0  # a step that ends later needs a new `mean`
        self._freewheels = bridge.freewheels
        notice = min(bridge.close_delay, bridge.open_delay) - physics.jitter
        self._lag = min(max(STEP - notice, 0.0), STEP)
        self._voltage = 0.0
        self._changes: list[tuple[float, float]] = []  # times and voltages

    def plan(self, now: float, polarity: int) -> None:
        """Works out the voltage from now on, after a change of a coil or of the duty."""
        forward, reverse = self.relays
        times = {now, *(time for it in self.relays for time in (it.switches_at, it.settles_at))}
        self._replace_from(
            [
                (time, polarity * self.duty * (forward.conduction(time) - reverse.conduction(time)))
                for time in sorted(times)
                if now <= time < math.inf
            ]
        )

    def force(self, now: float, voltage: float) -> None:
        """Overrides the voltage until the next `plan`."""
        self._replace_from([(now, voltage)])

    def mean(self, began: float) -> tuple[float, float]:
        """The `(voltage, conducting)` of the step that begins then."""
        changes, ends = self._changes, began + STEP
        voltage, driven = self._voltage, abs(self._voltage)
        while changes and changes[0][0] < ends:
            time, level = changes.pop(0)
            if time <= began:
                voltage, driven = level, abs(level)
            else:
                voltage += (level - self._voltage) * (ends - time) / STEP
                driven += (abs(level) - abs(self._voltage)) * (ends - time) / STEP
            self._voltage = level
        is_steady = voltage == self._voltage and driven == abs(voltage)
        self.due = (changes[0][0] if changes else math.inf) if is_steady else ends
        driven = min(max(driven, 0.0), 1.0)  # against rounding
        return min(max(voltage, -driven), driven), driven if self._freewheels else 1.0

    def _replace_from(self, changes: list[tuple[float, float]]) -> None:
        delayed = [(time + self._lag, voltage) for time, voltage in changes]
        self._changes = [it for it in self._changes if it[0] < delayed[0][0]] + delayed
        self.due = min(self.due, delayed[0][0])
