"""Reduces a calibration log to the little data that a fit evaluates thousands of times."""

import math
from dataclasses import dataclass

import numpy as np

from mouse_arm.errors import MouseArmError
from mouse_arm.surface.fusion import Fusion, rounding_variances, tracking_variances
from mouse_arm.surface.placement import Array, Ball, Mask, SensorPlacement
from mouse_arm.surface.poses import pose_group
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import Stretch, track

# How accurately a hand returns the rig to its mark (σ).
MARK_ANGLE = math.radians(0.5)
MARK_LENGTH = 0.001  # m

STEP = 0.01  # s: paths are integrated in steps of this length
SPAN = 0.2  # s: sensors are compared over spans of this length


@dataclass(frozen=True)
class Log:
    """A logged motion that ended at its start or, on a plane, a known distance from there."""

    name: str
    samples: Samples
    distance: float | None = None  # m


@dataclass(frozen=True)
class Evidence:
    log: Log
    counts: Array  # for each step of the path
    used: Mask  # for each step, by sensor
    end_covariance: Array  # of the end pose's offset: the hand's error and the sensors' noise
    patterns: list[tuple[Mask, Array]]  # by set of healthy sensors: principal components, in σ

    def end(self, fusion: Fusion) -> Array:
        """The log's end pose under this sensor placement, as an offset from its start."""
        group = pose_group(fusion.placement)
        return group.offset(group.end(self._motions(fusion)))

    def turns(self, fusion: Fusion) -> float:
        """The log's net number of turns under this sensor placement."""
        return turn_angle(fusion.placement, self._motions(fusion).sum(axis=0)) / math.tau

    def _motions(self, fusion: Fusion) -> Array:
        return fusion.solve(self.counts * fusion.placement.count_sizes, self.used)


def turn_angle(placement: SensorPlacement, motion: Array) -> float:
    return float(np.linalg.norm(motion if isinstance(placement, Ball) else motion[2]))


def gather(placement: SensorPlacement, log: Log) -> Evidence:
    """Reduce a log to `Evidence`. `placement` must be accurate enough to detect a fault."""
    fusion = Fusion(placement)
    stretches = list(track(placement, [log.samples]))
    _refuse_unusable(placement, log, stretches)
    times = np.concatenate([stretch.times[1:] for stretch in stretches])
    readings = np.vstack([stretch.readings for stretch in stretches])
    used = np.vstack([stretch.used for stretch in stretches])

    steps = _starts(times, used, STEP)
    spans = _starts(times, used, SPAN)
    patterns = [
        (subset.used, _patterns(placement, np.add.reduceat(readings, spans)[rows] * subset.axes))
        for subset, rows in fusion.groups(used[spans])
    ]
    hand = (
        [MARK_ANGLE] * 3 if isinstance(placement, Ball) else [MARK_LENGTH, MARK_LENGTH, MARK_ANGLE]
    )
    return Evidence(
        log,
        counts=np.add.reduceat(readings, steps) / placement.count_sizes,
        used=used[steps],
        end_covariance=np.diag(hand) ** 2 + sum(stretch.drift(fusion) for stretch in stretches),
        patterns=patterns,
    )


def _starts(times: Array, used: Mask, period: float) -> list[int]:
    """The rows at which a new period begins, or the set of healthy sensors changes."""
    changed = np.diff(times // period).astype(bool) | np.diff(used, axis=0).any(axis=1)
    return [0, *(np.flatnonzero(changed) + 1).tolist()]


def _patterns(placement: SensorPlacement, readings: Array) -> Array:
    """The principal components of these readings that stand clear of the noise.

    The fit would take a component of noise for a real motion, and follow it.
    """
    variances = tracking_variances(placement, readings, SPAN) + rounding_variances(placement)
    in_sigmas = readings / np.sqrt(variances.mean(axis=1, keepdims=True))
    _, strengths, components = np.linalg.svd(in_sigmas, full_matrices=False)
    clear = strengths > 5 * (math.sqrt(len(readings)) + math.sqrt(readings.shape[1]))
    return np.asarray((strengths[:, None] * components)[clear][:3] / placement.count_sizes)


def _refuse_unusable(placement: SensorPlacement, log: Log, stretches: list[Stretch]) -> None:
    for trouble in (trouble for stretch in stretches for trouble in stretch.troubles):
        if cause := trouble.verdict.problem or trouble.verdict.doubt:
            raise MouseArmError(
                f"{log.name}: at {trouble.start:.2f} s the motion is not known: {cause}. "
                "Record this log again; if the others fail too, check the rig's places and cpi."
            )
    if not any(stretch.readings.any() for stretch in stretches):
        raise MouseArmError(f"{log.name}: nothing moves in it. Leave it out.")
