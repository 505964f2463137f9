"""A simulated ball or floor robot that keeps moving, as a device that reports counts."""

import numpy as np

from mouse_arm.messages.counts import Counts, new_epoch
from mouse_arm.rig.load import Rig
from mouse_arm.sim.surface.motions import TICK, tour
from mouse_arm.sim.surface.sensors import as_built, sense
from mouse_arm.surface.placement import Array

_BATCH = 250  # ticks that are sensed at a time


class SimulatedSurface:
    """A rig that repeats `tour` for ever. The seed sets its mounting errors and its noise."""

    def __init__(self, rig: Rig, seed: int) -> None:
        nominal = rig.require_placement()
        motions = tour(nominal)
        self._random = np.random.default_rng(seed)
        self.true_placement = as_built(nominal, self._random)
        self._steps = np.vstack([motion.steps for motion in motions])
        self._poses = np.vstack([motion.poses[:-1] for motion in motions])
        self._epoch = new_epoch()
        self._time = 0.0
        self._first_tick = 0
        self._totals = self._sense_batch(self._random.random(len(nominal.axis_names)))

    @property
    def lap_time(self) -> float:
        return len(self._steps) * TICK

    def advance(self, time: float) -> None:
        """Move on to this time, in seconds from the start."""
        self._time = max(self._time, time)
        while self._time / TICK >= self._first_tick + _BATCH:
            self._first_tick += _BATCH
            self._totals = self._sense_batch(self._totals[-1])

    def counts(self) -> Counts:
        tick, part = divmod(self._time / TICK - self._first_tick, 1.0)
        before, after = self._totals[int(tick) : int(tick) + 2]
        totals = np.floor(before + part * (after - before)).astype(int).tolist()
        return Counts(
            epoch=self._epoch,
            time=self._time,
            names=self.true_placement.axis_names,
            totals=tuple(totals),
            edge_times=(self._time,) * len(totals),
            lost=(0,) * len(totals),
        )

    def true_poses(self, times: Array) -> Array:
        """The ground truth at the nearest ticks, for reports and tests."""
        ticks = np.rint(times / TICK).astype(np.intp) % len(self._poses)
        return np.asarray(self._poses[ticks])

    def _sense_batch(self, start: Array) -> Array:
        ticks = (self._first_tick + np.arange(_BATCH)) % len(self._steps)
        added = sense(self.true_placement, self._steps[ticks], self._random)
        return np.cumsum(np.vstack([start, added]), axis=0)
