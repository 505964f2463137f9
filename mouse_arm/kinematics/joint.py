"""One joint of an arm."""

from dataclasses import dataclass

from mouse_arm.units import ANGLE, LENGTH, Dimension


@dataclass(frozen=True)
class Joint:
    """One row of a DH table, in metres and radians. The joint's variable adds to theta or d."""

    name: str
    revolute: bool
    limits: tuple[float, float]
    a: float = 0.0
    alpha: float = 0.0
    d: float = 0.0
    theta: float = 0.0

    @property
    def dimension(self) -> Dimension:
        return ANGLE if self.revolute else LENGTH

    def clamp(self, position: float) -> float:
        """The nearest position inside the limits."""
        return min(max(position, self.limits[0]), self.limits[1])
