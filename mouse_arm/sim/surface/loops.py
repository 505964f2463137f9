"""The logs that someone would record by hand to calibrate a simulated rig."""

import math

import numpy as np

from mouse_arm.calibration.surface.evidence import Log
from mouse_arm.sim.surface.motions import Motion, ball_loop, floor_loop, straight
from mouse_arm.sim.surface.sensors import record
from mouse_arm.surface.placement import Array, Ball, SensorPlacement

MISS_ANGLE = math.radians(0.5)  # by which each motion ends off its mark
MISS_LENGTH = 0.001  # m
DISTANCE = 2.0  # m

_BALL_AXES = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1]], float)


def calibration_logs(
    true: SensorPlacement, random: np.random.Generator, turns: int = 5
) -> list[Log]:
    """Six loops and, on a plane, a known distance."""
    if isinstance(true, Ball):
        loops = [ball_loop(axis, turns, _vector(random, 3, MISS_ANGLE)) for axis in _BALL_AXES]
    else:
        loops = _floor_loops(random, turns)
    logs = [Log(f"loop{n}", record(true, loop, random)) for n, loop in enumerate(loops, start=1)]
    if not isinstance(true, Ball):
        pushed = straight(np.array([DISTANCE, 0.0, 0.0]) + _floor_miss(random))
        logs.append(Log("distance", record(true, pushed, random), DISTANCE))
    return logs


def _floor_loops(random: np.random.Generator, turns: int) -> list[Motion]:
    """Each way round: driven round a circle, slid round it without turning, and spun."""
    kinds = [(0.5, turns, turns), (0.25, turns, 0), (0.0, 0, turns)]
    return [
        floor_loop(radius, way * laps, way * spins, _floor_miss(random))
        for radius, laps, spins in kinds
        for way in (1, -1)
    ]


def _floor_miss(random: np.random.Generator) -> Array:
    return np.concatenate([_vector(random, 2, MISS_LENGTH), _vector(random, 1, MISS_ANGLE)])


def _vector(random: np.random.Generator, size: int, length: float) -> Array:
    direction = random.normal(size=size)
    return direction * length / np.linalg.norm(direction)
