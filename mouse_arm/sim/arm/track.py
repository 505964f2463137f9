"""A joint's true position at any time inside the plant's current step."""

import math

from mouse_arm.sim.arm.plant import STEP


class Track:
    """Interpolates between the two ends of a step, so that edges keep their own timing."""

    rests_at = math.inf

    def __init__(self, position: float) -> None:
        self.joint = self._first = self._last = position
        self._began = 0.0

    def extend(self, now: float, position: float) -> None:
        """Begins a step at `now`, which ends at `position`."""
        self._began, self._first, self._last = now, self._last, position

    def joint_at(self, now: float) -> float:
        self.joint = self._first + (self._last - self._first) * (now - self._began) / STEP
        return self.joint
