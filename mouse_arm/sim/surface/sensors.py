"""Mouse sensors on a simulated ball or floor robot, with the flaws of real ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mouse_arm.sim.surface.motions import TICK, Motion
from mouse_arm.surface.fusion import NOISE_PERIOD
from mouse_arm.surface.placement import Array, SensorPlacement
from mouse_arm.surface.samples import Samples

MOUNTING_ERROR = math.radians(1)  # σ, of both coordinates of a sensor's place, and of its roll
SCALE_ERROR = 0.015  # σ, of each axis
NOISE = 0.01  # σ, of each axis's reading over 10 ms


@dataclass(frozen=True)
class Dropout:
    """An interval in which a sensor counts only a share of the motion."""

    sensor: int
    start: float  # s
    end: float = math.inf
    share: float = 0.0
    reported: bool = False  # as a surface quality of 0


def as_built(nominal: SensorPlacement, random: np.random.Generator) -> SensorPlacement:
    """The true placement of sensors built to a nominal one, with random mounting errors."""
    errors = [MOUNTING_ERROR] * 3 + [SCALE_ERROR] * 2
    return nominal.adjusted(random.normal(0.0, errors, (len(nominal.sensors), 5)))


def sense(
    true: SensorPlacement, steps: Array, random: np.random.Generator, noise: float = NOISE
) -> Array:
    """The fractional counts that each axis adds in each tick."""
    readings = (steps @ true.matrix.T).reshape(len(steps), -1, 2)
    speeds = np.linalg.norm(readings, axis=2) / TICK
    readings /= np.maximum(1.0, speeds / true.max_speeds)[..., None]
    readings *= random.normal(1.0, noise * math.sqrt(NOISE_PERIOD / TICK), readings.shape)
    return readings.reshape(len(steps), -1) / true.count_sizes


def record(
    true: SensorPlacement,
    motion: Motion,
    random: np.random.Generator,
    dropouts: Sequence[Dropout] = (),
    noise: float = NOISE,
) -> Samples:
    """What the sensors report at each tick of a motion."""
    times = np.arange(len(motion.poses)) * TICK
    start = random.random(len(true.axis_names))
    added = np.vstack([start, sense(true, motion.steps, random, noise)])
    lifted = np.zeros((len(times), len(true.sensors)), bool)
    for dropout in dropouts:
        during = (times > dropout.start) & (times <= dropout.end)
        added[during, 2 * dropout.sensor : 2 * dropout.sensor + 2] *= dropout.share
        lifted[during, dropout.sensor] |= dropout.reported
    return replace(Samples.in_step(times, np.floor(np.cumsum(added, axis=0))), lifted=lifted)


def out_of_step(samples: Samples, rates: Sequence[int], random: np.random.Generator) -> Samples:
    """A recording as USB mice deliver it: each at its own rate and phase, and only on motion.

    It runs on at rest for the 8 ms in which the last reports arrive.
    """
    rows = np.arange(len(samples) + 8)
    totals, exact_at = [], []
    for sensor, rate in enumerate(rates):
        period = round(1 / (rate * TICK))
        polled = np.maximum(0, rows - (rows + random.integers(period)) % period)
        held = samples.totals[np.minimum(polled, len(samples) - 1), 2 * sensor : 2 * sensor + 2]
        moved = np.diff(held, axis=0, prepend=held[:1]).any(axis=1)
        totals.append(held)
        exact_at.append(np.maximum.accumulate(np.where(moved, rows, 0)) * TICK)
    delivered = Samples.in_step(rows * TICK, np.hstack(totals))
    return replace(delivered, exact_at=np.column_stack(exact_at))
