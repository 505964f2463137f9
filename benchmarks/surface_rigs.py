"""Seeded rigs for the benchmarks of balls and floors: as drawn, as built and as calibrated."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from mouse_arm.calibration.surface.procedure import calibrate
from mouse_arm.rig.load import load_rig
from mouse_arm.sim.surface.loops import calibration_logs
from mouse_arm.sim.surface.sensors import as_built
from mouse_arm.surface.placement import SensorPlacement

SEEDS = 20


@dataclass(frozen=True)
class BuiltRig:
    seed: int
    drawn: SensorPlacement
    true: SensorPlacement
    calibrated: SensorPlacement

    def noise(self) -> np.random.Generator:
        """For test runs: the same at each call, and independent of the calibration's."""
        return np.random.default_rng([self.seed, 1])


def built_rigs(name: str) -> Iterator[BuiltRig]:
    for seed in range(SEEDS):
        if seed % 5 == 0:
            print(f"Rigs {seed + 1} to {seed + 5} of {SEEDS}", flush=True)
        yield built_rig(name, seed)


@cache
def built_rig(name: str, seed: int) -> BuiltRig:
    drawn = load_rig(name).require_placement()
    random = np.random.default_rng(seed)
    true = as_built(drawn, random)
    return BuiltRig(seed, drawn, true, calibrate(drawn, calibration_logs(true, random)).placement)
