"""Tells a sensor that has gone blind from one about which everything now turns.

One window cannot: a robot with a sensor on each side reads the same when it drives straight with
one of them blind as when it pivots on that one. But a pivot does not begin from one window to the
next, with the other sensors none the wiser.
"""

from collections import deque

import numpy as np

from mouse_arm.sensing.layout import Array, Mask
from mouse_arm.sensing.surface.agreement import Agreement
from mouse_arm.sensing.surface.windows import Window

SUDDEN = 0.25  # a change of velocity, as a share of the speed of the sensors that go on


class Stalls:
    """Masks are by sensor."""

    def __init__(self, sensors: int) -> None:
        self.stalled: Mask = np.zeros(sensors, bool)  # stopped dead, and silent ever since
        self.waking = False  # one of them counts again, perhaps only for part of this window
        self._recent: deque[Window] = deque(maxlen=2)  # the later may hold the moment of failure

    def update(self, window: Window, agreement: Agreement) -> None:
        silent = agreement.silent
        self.waking = bool((self.stalled & ~silent).any())
        self.stalled &= silent
        if silent.any() and agreement.moving.any():
            now = _velocities(window)
            sudden = SUDDEN * np.linalg.norm(now, axis=1).max()
            for earlier in self._recent:
                changed = np.linalg.norm(now - _velocities(earlier), axis=1) > sudden
                if not changed[~silent].all():
                    self.stalled |= changed & silent
        self._recent.append(window)

    def all_count(self, window: Window) -> None:
        """A quicker `update` for a window in which no sensor is silent."""
        self.stalled.fill(False)
        self._recent.append(window)


def _velocities(window: Window) -> Array:
    return window.readings.reshape(-1, 2) / window.duration
