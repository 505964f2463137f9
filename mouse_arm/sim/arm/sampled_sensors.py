"""The joint sensors that make no edges, and are sampled by their device."""

import math
from random import Random

from mouse_arm.hardware.pinout import LARGEST_READING, MouseAxis, Potentiometer
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.sim.arm.motor import SimulatedMotor
from mouse_arm.sim.arm.track import Track

GOOD_SURFACE = 60  # the quality that a sensor reports of it


class SimulatedPotentiometer:
    """A 10-bit potentiometer on the joint's side of the backlash, with one step of noise."""

    def __init__(
        self, wire: Potentiometer, axis: Axis, motor: SimulatedMotor | Track, random: Random
    ) -> None:
        self.blind = False  # its wiper has come off, and it reads 0
        self.stuck_at: float | None = None  # the position that it reads, once loose on its shaft
        self._reversed = wire.reversed
        self._axis = axis
        self._motor = motor
        self._random = random

    def read(self, now: float) -> int:
        joint = self._motor.joint_at(now)
        position = joint if self.stuck_at is None else self.stuck_at
        total = self._axis.sensor.zero + self._axis.total(position)
        reading = round(LARGEST_READING - total if self._reversed else total)
        reading += self._random.randint(-1, 1)
        return 0 if self.blind else min(max(reading, 0), LARGEST_READING)


class SimulatedMouseAxis:
    def __init__(
        self, wire: MouseAxis, axis: Axis, motor: SimulatedMotor | Track, random: Random
    ) -> None:
        self.blind = False
        self.wire = wire
        self._scale = -axis.sensor.scale if wire.reversed else axis.sensor.scale
        self._motor = motor
        self._offset = random.random()
        self._seen = self._look(0.0)

    def read(self, now: float) -> int:
        """Counts since it was last read."""
        before, self._seen = self._seen, self._look(now)
        return 0 if self.blind else self._seen - before

    def _look(self, now: float) -> int:
        return math.floor(self._motor.joint_at(now) / self._scale + self._offset)
