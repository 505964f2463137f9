"""Detects sensors mounted backwards, sideways or mirrored, which a local fit cannot correct."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from mouse_arm.calibration.surface.evidence import SPAN, Log
from mouse_arm.surface.placement import Array, SensorPlacement, SurfaceSensor


@dataclass(frozen=True)
class Mounting:
    """A sensor's real orientation, relative to the one in the rig file."""

    quarter_turns: int
    mirrored: bool
    words: str

    def apply(self, sensor: SurfaceSensor) -> SurfaceSensor:
        turned = sensor.turned(self.quarter_turns * math.pi / 2)
        return replace(turned, flip_y=sensor.flip_y != self.mirrored)


AS_GIVEN = Mounting(0, False, "as given")
# The commonest first: every USB mouse is mirrored in y.
MOUNTINGS = (
    AS_GIVEN,
    Mounting(0, True, "mirrored in y"),
    Mounting(2, False, "mounted backwards"),
    Mounting(2, True, "mirrored in x"),
    Mounting(1, False, "turned by 90°"),
    Mounting(-1, False, "turned by -90°"),
    Mounting(1, True, "mirrored and turned by 90°"),
    Mounting(-1, True, "mirrored and turned by -90°"),
)

Mountings = tuple[Mounting, ...]


def remount(placement: SensorPlacement, mountings: Mountings) -> SensorPlacement:
    pairs = zip(mountings, placement.sensors, strict=True)
    return placement.with_sensors([mounting.apply(sensor) for mounting, sensor in pairs])


def likely_mountings(placement: SensorPlacement, logs: list[Log]) -> list[Mountings]:
    """The mountings with the least residuals, ordered by how few sensors they change.

    There are always two or more, since the sensors agree just as well when all are reversed.
    """
    readings = np.vstack([_spans(log) for log in logs]) * placement.count_sizes
    readings = readings[:: 1 + len(readings) // 500]
    rows = {
        mounting: remount(placement, (mounting,) * len(placement.sensors)).matrix.reshape(-1, 2, 3)
        for mounting in MOUNTINGS
    }

    def misfit(mountings: Mountings) -> float:
        """The first few sensors' residual. It is not squared, so that dropouts weigh little."""
        matrix = np.vstack([rows[mounting][index] for index, mounting in enumerate(mountings)])
        own = readings[:, : len(matrix)]
        return float(np.linalg.norm(own - own @ (matrix @ np.linalg.pinv(matrix)), axis=1).sum())

    # A beam search, sensor by sensor. It is exhaustive for up to three.
    beam: list[Mountings] = list(product(MOUNTINGS, repeat=2))
    for _ in placement.sensors[2:]:
        longer = [(*mountings, last) for mountings in beam for last in MOUNTINGS]
        beam = sorted(longer, key=misfit)[:64]
    good_enough = 2 * min(map(misfit, beam)) + 0.03 * np.linalg.norm(readings, axis=1).sum()
    as_given = (AS_GIVEN,) * len(placement.sensors)  # many ties may have pushed it out of the beam
    likely = [each for each in dict.fromkeys([as_given, *beam]) if misfit(each) <= good_enough]
    return sorted(likely, key=lambda each: (-each.count(AS_GIVEN), sum(map(MOUNTINGS.index, each))))


def _spans(log: Log) -> Array:
    _, starts = np.unique(log.samples.times // SPAN, return_index=True)
    return np.diff(log.samples.totals[[*starts, -1]], axis=0)
