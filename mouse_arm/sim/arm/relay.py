"""A relay's contact, which follows its coil after a delay with jitter, and bounces as it closes."""

import math
from random import Random

from mouse_arm.hardware.pinout import Bridge
from mouse_arm.rig.simulation import JointPhysics

_WHILE_BOUNCING = (0.2, 0.8)  # the share of the time that the contact conducts


class Relay:
    """A relay, or with no delays a transistor."""

    def __init__(self, pin: int, bridge: Bridge, physics: JointPhysics, random: Random) -> None:
        self.closed = False
        self.welded = False
        self.switches_at = math.inf
        self.settles_at = 0.0  # the end of its bounce
        self._pin = pin
        self._bridge = bridge
        self._jitter = physics.jitter
        self._bounce = physics.bounce if bridge.pwm is None else 0.0
        self._bouncing_share = 1.0
        self._random = random
        self._energised = False

    def set_levels(self, levels: int, now: float) -> bool:
        """Applies the output levels to the coil, and returns whether that changed it.

        A pulse shorter than the delay has no effect.
        """
        energised = bool(levels >> self._pin & 1) != self._bridge.active_low
        if energised == self._energised:
            return False
        self._energised = energised
        delay = self._bridge.close_delay if energised else self._bridge.open_delay
        delay += min(self._jitter, delay) * self._random.uniform(-1, 1)
        self.switches_at = now + delay if energised != self.closed else math.inf
        if self._bounce and energised and not self.closed:
            self.settles_at = self.switches_at + self._bounce
            self._bouncing_share = self._random.uniform(*_WHILE_BOUNCING)
        return True

    def switch(self) -> None:
        self.closed = self._energised or self.welded
        self.switches_at = math.inf

    def conduction(self, time: float) -> float:
        """The share of the time that the contact will conduct then, if its coil stays as it is."""
        closed = (self._energised or self.welded) if time >= self.switches_at else self.closed
        return self._bouncing_share if closed and time < self.settles_at else float(closed)
