"""A geared DC motor with its joint: a first-order spin-up, a coast against constant friction."""

import math
from random import Random

from mouse_arm.rig.wiring import Motor

LOAD_SPREAD = 0.1  # of the speed, drawn anew at every start
COAST_SPREAD = 0.1  # of the coasting time, drawn anew at every stop


class SimulatedMotor:
    """Solved exactly between one change of its supply and the next. In rad or m, and seconds."""

    def __init__(self, nominal: Motor, position: float, random: Random) -> None:
        self.rests_at = 0.0
        self._nominal = nominal
        self._random = random
        self._since = 0.0
        self._position = position
        self._velocity = 0.0
        self._full_speed = 0.0  # signed; 0 while coasting
        self._braking = 0.0

    def supply(self, direction: int, now: float) -> None:
        """Connect the motor forward (1) or in reverse (-1), or disconnect it (0)."""
        self._position, self._velocity = self.state(now)
        self._since = now
        if direction:
            self._full_speed = direction * self._nominal.speed * self._vary(LOAD_SPREAD)
            self.rests_at = math.inf
        else:
            deceleration = self._nominal.speed / (self._nominal.coast * self._vary(COAST_SPREAD))
            self._full_speed = 0.0
            self._braking = math.copysign(deceleration, self._velocity)
            self.rests_at = now + abs(self._velocity) / deceleration

    def state(self, now: float) -> tuple[float, float]:
        """Position and velocity."""
        elapsed = min(now, self.rests_at) - self._since
        if self._full_speed:
            lag, shortfall = self._nominal.spin_up, self._velocity - self._full_speed
            decay = math.exp(-elapsed / lag)
            travel = self._full_speed * elapsed + shortfall * lag * (1 - decay)
            return self._position + travel, self._full_speed + shortfall * decay
        velocity = self._velocity - self._braking * elapsed if now < self.rests_at else 0.0
        return self._position + (self._velocity + velocity) / 2 * elapsed, velocity

    def _vary(self, spread: float) -> float:
        return self._random.uniform(1 - spread, 1 + spread)
