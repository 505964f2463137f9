"""Distinguishes a sensor that has gone blind from one about which the body now pivots.

One window cannot: a robot with a sensor on each side reads the same when it drives straight with
one of them blind as when it pivots on that one. But a pivot cannot begin from one window to the
next without changing the other sensors' velocities.
"""

from collections import deque

import numpy as np

from mouse_arm.surface.health.agreement import SLIGHT, Agreement
from mouse_arm.surface.health.windows import Window
from mouse_arm.surface.placement import Array, Mask

SUDDEN = 0.25  # a change of velocity, as a share of the speed of the sensors that go on
LONGEST_GLITCH = 0.5  # s of motion that a silent sensor misses before it is certainly blind


class Stalls:
    """Tracks the sensors that stopped counting abruptly. Masks are by sensor."""

    def __init__(self, sensors: int) -> None:
        self.recovering = False  # a stalled sensor counts again, if only for part of a window
        self._stalled: Mask = np.zeros(sensors, bool)  # stopped dead, and silent ever since
        self._missed = np.zeros(sensors)  # s of motion, since each last counted
        self._contradicted = False  # the readings have disagreed since the stall began
        self._recent: deque[Window] = deque(maxlen=2)  # the later may hold the moment of failure

    @property
    def confirmed(self) -> Mask:
        """The sensors that have missed motion for too long for a glitch."""
        return self._missed > LONGEST_GLITCH

    def update(self, window: Window, agreement: Agreement, available: Mask) -> Mask:
        """Take in a window, and return the silent sensors that are blind rather than at rest."""
        silent = agreement.silent
        self.recovering = bool((self._stalled & ~silent).any())
        self._missed *= silent
        self._stalled = (self._stalled & silent) | self.confirmed
        if silent.any() and agreement.moving.any():
            self._find_sudden_stops(window, silent)
        disagreement = agreement.disagreement(available)
        if self._contradicted and disagreement <= 1:
            self._stalled = self.confirmed  # the glitch is over
            self._recent.clear()
        contradicted = disagreement >= SLIGHT or (self._contradicted and disagreement > 1)
        self._contradicted = contradicted and bool(self._stalled.any())
        if disagreement < SLIGHT:
            self._recent.append(window)

        # One sensor alone cannot confirm that the others are right to be silent, unless its own
        # reading implies it: a treadmill's side sensor counts nothing on a straight run.
        stalled, counting = self._stalled & available, available & ~silent
        if stalled.any() and counting.sum() == 1:
            return stalled & (not agreement.explains_silence(counting, stalled))
        return np.zeros_like(stalled)

    def note_missed(self, sensors: Mask, window: Window) -> None:
        """Records that these silent sensors should have counted in this window."""
        self._missed[sensors] += window.duration

    def all_count(self, window: Window) -> None:
        """A quicker `update` for a window in which no sensor is silent, and all agree."""
        self._stalled.fill(False)
        self._missed.fill(0)
        self._contradicted = False
        self._recent.append(window)

    def _find_sudden_stops(self, window: Window, silent: Mask) -> None:
        now = _velocities(window)
        sudden = SUDDEN * np.linalg.norm(now, axis=1).max()
        for earlier in self._recent:
            changed = np.linalg.norm(now - _velocities(earlier), axis=1) > sudden
            if not changed[~silent].all():
                self._stalled |= changed & silent


def _velocities(window: Window) -> Array:
    return window.readings.reshape(-1, 2) / window.duration
