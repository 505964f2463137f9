"""One joint of an arm."""

import math
from dataclasses import dataclass

from mouse_arm.errors import InputError
from mouse_arm.units import ANGLE, ANGULAR_SPEED, LENGTH, SPEED, Dimension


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
    mass: float = 0.0  # kg, of the link that the joint moves; 0 if unknown

    def __post_init__(self) -> None:
        if len(self.limits) != 2 or not -math.inf < self.limits[0] < self.limits[1] < math.inf:
            raise InputError(
                f'Joint "{self.name}" has the limits {self.limits}. Give two finite numbers, the '
                "smaller first: (-pi, pi) for a joint that turns all the way round."
            )
        if not all(map(math.isfinite, (self.a, self.alpha, self.d, self.theta))):
            raise InputError(f'Joint "{self.name}" needs finite numbers for a, alpha, d and theta.')
        if not 0 <= self.mass < math.inf:
            raise InputError(f'Joint "{self.name}" has the mass {self.mass}. Give 0 kg or more.')

    @property
    def dimension(self) -> Dimension:
        return ANGLE if self.revolute else LENGTH

    @property
    def speed_dimension(self) -> Dimension:
        return ANGULAR_SPEED if self.revolute else SPEED

    def clamp(self, position: float) -> float:
        """The nearest position inside the limits."""
        return min(max(position, self.limits[0]), self.limits[1])
