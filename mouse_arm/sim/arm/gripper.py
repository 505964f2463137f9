"""A gripper's jaws, and the object between them."""

import math


class SimulatedGripper:
    """A gripper that starts open. The jaws' position is in seconds of travel from there."""

    def __init__(self, travel: float) -> None:
        self.due = math.inf  # when the jaws next meet the object, or leave it
        self.holding = False
        self.empty = False  # there is nothing between them
        self._travel = travel
        self._place = 0.0
        self._direction = 0
        self._since = 0.0

    def supply(self, direction: int, now: float) -> None:
        end = self._travel if self.empty else 0.6 * self._travel
        self._place = min(max(self._place + self._direction * (now - self._since), 0.0), end)
        self._direction, self._since = direction, now
        if direction > 0 and not self.holding and not self.empty:
            self.due = now + end - self._place
        else:
            self.due = now if direction < 0 and self.holding else math.inf

    def fire(self) -> bool:
        """Handles the due event. Always True, since a switch on the jaws changes."""
        self.holding, self.due = not self.holding, math.inf
        return True
