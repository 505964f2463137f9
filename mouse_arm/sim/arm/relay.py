"""A relay's contact, which follows its coil after a delay with jitter."""

import math
from random import Random

from mouse_arm.hardware.pinout import Bridge

JITTER = 0.001  # s either way: nominal 7 and 4 ms give 6-8 and 3-5 ms


class Relay:
    def __init__(self, pin: int, nominal: Bridge, random: Random) -> None:
        self.closed = False
        self.welded = False
        self.switches_at = math.inf
        self._pin = pin
        self._nominal = nominal
        self._random = random
        self._energised = False

    def set_levels(self, levels: int, now: float) -> None:
        """Applies the output levels to the coil. A pulse shorter than the delay has no effect."""
        energised = bool(levels >> self._pin & 1) != self._nominal.active_low
        if energised == self._energised:
            return
        self._energised = energised
        delay = self._nominal.close_delay if energised else self._nominal.open_delay
        delay += min(JITTER, delay) * self._random.uniform(-1, 1)  # a transistor has neither
        self.switches_at = now + delay if energised != self.closed else math.inf

    def switch(self) -> None:
        self.closed = self._energised or self.welded
        self.switches_at = math.inf
