"""A geared DC motor at torque level.

Torques are shares of the stall torque. With the free speed `V = speed / (1 - friction)`:

    (spin_up / V + link inertia) · dv/dt = voltage − conducting · v / V − friction · sign(v) + load
"""

import math
from random import Random

from mouse_arm.hardware.pinout import Motor
from mouse_arm.rig.simulation import JointPhysics

STATIC_FRICTION = 1.2  # times the kinetic


class SimulatedMotor:
    """A motor with its gearbox. Its position and velocity are the output's, in the joint's unit."""

    def __init__(
        self, nominal: Motor, physics: JointPhysics, position: float, random: Random
    ) -> None:
        self.position = position
        self.velocity = 0.0
        self.acceleration = 0.0
        self.link_inertia = 0.0  # the torque for a unit of acceleration
        self.supply = physics.supply
        self.end_stops = physics.end_stops
        self._true = physics.true_motor(nominal)
        self._self_locking = physics.self_locking
        self._variation = physics.variation
        self._coast_stretch = _coast_stretch(nominal)
        self._random = random
        self._direction = 0
        self._start()
        self._stop()

    def step(self, seconds: float, voltage: float, conducting: float, load: float) -> None:
        """Advance under the joint's `load`, which is positive toward the upper limit."""
        if (direction := (voltage > 0) - (voltage < 0)) != self._direction:
            self._direction = direction
            if direction:
                self._start()
            else:
                self._stop()
        before, drive = self.velocity, voltage * self.supply
        heading = before or (drive if self._self_locking else drive + load)
        if self._self_locking and load * heading >= 0:
            load = 0.0  # a worm takes up a load that would drive it
        if not before and (drive + load if heading > 0 else -drive - load) <= self._static_friction:
            self.acceleration = 0.0
            return

        damping = conducting / self._free_speed
        friction = self._friction if heading > 0 else -self._friction
        torque = drive + load - damping * before - friction
        inertia = self._inertia + self.link_inertia
        # The exact solution of a first-order lag, which is stable however light the motor is.
        gain = -math.expm1(-damping * seconds / inertia) / damping if damping else seconds / inertia
        after = before + gain * torque
        if before * after < 0:  # it comes to rest inside the step, where static friction takes over
            position, after = self.position + before**2 / (before - after) * seconds / 2, 0.0
        else:
            position = self.position + (before + after) * seconds / 2

        lowest, highest = self.end_stops
        if position > highest and heading > 0:
            position, after = max(highest, self.position), 0.0
        elif position < lowest and heading < 0:
            position, after = min(lowest, self.position), 0.0
        self.position, self.velocity, self.acceleration = (
            position,
            after,
            (after - before) / seconds,
        )

    def _start(self) -> None:
        """Draws this start's speed and friction."""
        true, spread = self._true, self._variation
        friction = true.dead_band * self._random.uniform(1, 1 + spread)
        self._friction = friction
        self._static_friction = min(STATIC_FRICTION * friction, (1 + friction) / 2)
        self._free_speed = true.speed * self._vary() / (1 - friction)
        self._inertia = true.spin_up / self._free_speed

    def _stop(self) -> None:
        """Draws this stop's coast."""
        self._inertia = self._true.spin_up / self._free_speed * self._coast_stretch * self._vary()

    def _vary(self) -> float:
        return self._random.uniform(1 - self._variation, 1 + self._variation)


def _coast_stretch(nominal: Motor) -> float:
    """The factor on an unpowered motor's inertia that makes it coast as far as its rig says.

    The rig's `coast` is the time of a uniform deceleration over that distance.
    """
    friction = nominal.friction
    if nominal.bridge.freewheels:
        coast = nominal.spin_up * (1 - friction) / friction
        return max(nominal.coast / coast, 1.0)  # nothing but friction stops it
    coast = 2 * nominal.spin_up * (1 + friction / (1 - friction) * math.log(friction))
    return nominal.coast / coast
