"""A joint's true position at any time inside the plant's current step."""

from collections.abc import Callable

from mouse_arm.sim.arm.plant import STEP


class Track:
    """Interpolates between the two ends of a step, so that edges keep their own timing."""

    def __init__(self, position: float) -> None:
        self.first = self.last = position  # at the two ends of the latest step in which it moved
        self.began = -STEP
        self.followers: list[Callable[[], None]] = []  # told of each such step

    def extend(self, began: float, position: float) -> None:
        """Adds a step that ends at `position`."""
        self.began, self.first, self.last = began, self.last, position
        for follow in self.followers:
            follow()

    def at(self, now: float) -> float:
        share = (now - self.began) / STEP
        return self.first + (self.last - self.first) * share if share < 1 else self.last

    def time_of(self, position: float) -> float:
        """When the joint passed a position that lies inside the latest step."""
        return self.began + STEP * (position - self.first) / (self.last - self.first)
