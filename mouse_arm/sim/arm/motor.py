"""A geared DC motor with its joint: a first-order spin-up, a coast against constant friction."""

import math
from random import Random

from mouse_arm.hardware.pinout import Motor

LOAD_SPREAD = 0.1  # of the speed, drawn anew at every start
COAST_SPREAD = 0.1  # of the coasting time, drawn anew at every stop
DEAD_BAND_SPREAD = 0.1  # by which a start's dead band may exceed the nominal one


class SimulatedMotor:
    """A motor solved in closed form between changes of its supply. In rad or m, and seconds."""

    def __init__(self, nominal: Motor, position: float, random: Random) -> None:
        self.rests_at = 0.0
        self.joint = position  # as last worked out; it trails the motor by the backlash
        self.end_stops = (-math.inf, math.inf)
        self._nominal = nominal
        self._random = random
        self._since = 0.0
        self._position = position + nominal.backlash * random.uniform(-0.5, 0.5)
        self._velocity = 0.0
        self._effort = 0.0
        self._load = 1.0
        self._dead_band = 0.0
        self._full_speed = 0.0  # signed; 0 while coasting
        self._braking = 0.0

    def supply(self, effort: float, now: float) -> None:
        """Connect the motor at a share of full power, from -1 to 1. At 0 it is disconnected."""
        self.joint_at(now)
        self._position, self._velocity = self.state(now)
        self._since = now
        nominal = self._nominal
        if effort and effort * self._effort <= 0:
            self._load = self._vary(LOAD_SPREAD)
            self._dead_band = nominal.dead_band * self._random.uniform(1, 1 + DEAD_BAND_SPREAD)
        self._effort = effort
        power = (abs(effort) - self._dead_band) / (1 - self._dead_band)
        if power > 0:
            self._full_speed = math.copysign(power * nominal.speed * self._load, effort)
            self.rests_at = math.inf
        else:
            deceleration = nominal.speed / (nominal.coast * self._vary(COAST_SPREAD))
            self._full_speed = 0.0
            self._braking = math.copysign(deceleration, self._velocity)
            self.rests_at = now + abs(self._velocity) / deceleration

    def state(self, now: float) -> tuple[float, float]:
        """The motor's position and velocity."""
        position, velocity = self._free_state(now)
        if self.end_stops[0] <= position <= self.end_stops[1]:
            return position, velocity
        return min(max(position, self.end_stops[0]), self.end_stops[1]), 0.0

    def joint_at(self, now: float) -> float:
        motor, play = self.state(now)[0], self._nominal.backlash / 2
        if self.joint < motor - play:
            self.joint = motor - play
        elif self.joint > motor + play:
            self.joint = motor + play
        return self.joint

    def _free_state(self, now: float) -> tuple[float, float]:
        elapsed = (now if now < self.rests_at else self.rests_at) - self._since
        if self._full_speed:
            lag, shortfall = self._nominal.spin_up, self._velocity - self._full_speed
            decay = math.exp(-elapsed / lag)
            travel = self._full_speed * elapsed + shortfall * lag * (1 - decay)
            return self._position + travel, self._full_speed + shortfall * decay
        velocity = self._velocity - self._braking * elapsed if now < self.rests_at else 0.0
        return self._position + (self._velocity + velocity) / 2 * elapsed, velocity

    def _vary(self, spread: float) -> float:
        return self._random.uniform(1 - spread, 1 + spread)
