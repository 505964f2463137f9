"""The joint sensors that make no edges, and are sampled by their device."""

import math
from random import Random

from mouse_arm.hardware.pinout import LARGEST_READING, MouseAxis, Potentiometer
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.rig.simulation import JointPhysics
from mouse_arm.sensing.potentiometer import Curve
from mouse_arm.sim.arm.track import Track

GOOD_SURFACE = 60  # the quality that a sensor reports of it


class SimulatedPotentiometer:
    """A 10-bit potentiometer on the joint's side of the backlash, with bow and noise."""

    def __init__(
        self, wire: Potentiometer, axis: Axis, physics: JointPhysics, track: Track, random: Random
    ) -> None:
        self.blind = False  # its wiper has come off, and it reads 0
        self.stuck_at: float | None = None  # the position that it reads, once loose on its shaft
        self._reversed = wire.reversed
        self._axis = axis
        self._bow = physics.bow
        self._noise = physics.noise
        self._track = track
        self._random = random
        self._unbowed = self._find_unbowed()

    def read(self, now: float) -> int:
        axis, random = self._axis, self._random
        position = self._track.at(now) if self.stuck_at is None else self.stuck_at
        if self._bow:
            total = self._unbowed.bend((position - axis.origin) / axis.sensor.scale)
            total += self._sag(total)
        else:
            total = axis.sensor.zero + axis.total(position)
        total += random.randint(-1, 1) if self._noise is None else random.gauss(0, self._noise)
        reading = round(LARGEST_READING - total if self._reversed else total)
        return 0 if self.blind else min(max(reading, 0), LARGEST_READING)

    def _sag(self, total: float) -> float:
        """What the bow adds: a parabola that is 0 at both ends of the track."""
        return 4 * self._bow * total * (1 - total / LARGEST_READING)

    def _find_unbowed(self) -> Curve:
        """The straight line that the bow is added to.

        Two readings are that line. More have measured the bow, so the outer two are kept exact.
        """
        zero, curve = self._axis.sensor.zero, self._axis.sensor.curve
        ends = totals = (zero + curve.real[0], zero + curve.real[-1])
        for _ in range(30 if len(curve.real) > 2 else 0):
            totals = (ends[0] - self._sag(totals[0]), ends[1] - self._sag(totals[1]))
        return Curve((curve.linear[0], curve.linear[-1]), totals)


class SimulatedMouseAxis:
    def __init__(
        self, wire: MouseAxis, axis: Axis, physics: JointPhysics, track: Track, random: Random
    ) -> None:
        self.blind = False
        self.wire = wire
        self._scale = -axis.sensor.scale if wire.reversed else axis.sensor.scale
        self._slips = (physics.slip_reverse, physics.slip_forward)
        self._track = track
        self._position = track.last
        self._unreported = random.random()  # counts

    def read(self, now: float) -> int:
        """Counts since it was last read."""
        before, self._position = self._position, self._track.at(now)
        travel = self._position - before
        self._unreported += travel * (1 - self._slips[travel > 0]) / self._scale
        counts = math.floor(self._unreported)
        self._unreported -= counts
        return 0 if self.blind else counts
