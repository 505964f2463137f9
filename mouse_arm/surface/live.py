"""Estimates a ball's or a floor robot's velocity and pose online, as counts arrive."""

import math
from dataclasses import dataclass

import numpy as np

from mouse_arm.errors import InputError
from mouse_arm.messages.counts import Counts
from mouse_arm.surface.alignment import Aligner
from mouse_arm.surface.fusion import rounding_variances, tracking_variances
from mouse_arm.surface.health.mismatch import Mismatch
from mouse_arm.surface.health.monitor import Verdict
from mouse_arm.surface.placement import Array, SensorPlacement
from mouse_arm.surface.poses import pose_group
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import PoseTracker, Stretch

UNMEASURED = 1e6  # the variance of a motion that no sensor sees

_REWIND = 1.0  # s: a clock that goes back further has started again, as a looping recording does


@dataclass(frozen=True)
class Estimate:
    time: float  # s, on the device's clock; earlier than the counts when sensors are out of step
    velocity: Array  # the mean since the estimate before
    covariance: Array  # of the velocity
    pose: Array


class Pacer:
    """Decimates samples to a mean rate by their timestamps, so that none waits for a timer."""

    def __init__(self, rate: float) -> None:
        self._period = 1 / rate
        self._epoch: int | None = None
        self._due = -math.inf

    def is_due(self, epoch: int, time: float) -> bool:
        if not math.isfinite(time):
            return True  # to be refused
        if epoch != self._epoch or time < self._due - self._period - _REWIND:
            self._epoch, self._due = epoch, time
        if time < self._due:
            return False
        self._due = max(self._due + self._period, time + self._period / 2)
        return True


class LiveTracker:
    """Fuses the newest samples at once, with the sensors that were healthy in the last window.

    If their own window's fault check then excludes other sensors, the pose is corrected.
    """

    def __init__(self, placement: SensorPlacement, method: str = "least_squares") -> None:
        self._placement = placement
        self._method = method
        self._group = pose_group(placement)
        self._aligner = Aligner()
        self._tracker = PoseTracker(placement, method, self._group.identity)
        self._counts: Counts | None = None
        self._added: list[Samples] = []
        self._lost = np.zeros(len(placement.axis_names))
        self.drift: Array = np.zeros((3, 3))  # the pose's covariance, carried to the start
        self.unseen_time = 0.0  # s for which some motion is missing from the pose
        self.doubtful_time = 0.0  # s for which the motion in the pose may be wrong
        self.mismatch: Mismatch | None = None

    @property
    def verdict(self) -> Verdict:
        return self._tracker.verdict

    def add(self, counts: Counts) -> None:
        """Queue a sample. Raises `InputError` for counts that do not match the placement."""
        last = self._counts
        restarted = last is None or counts.epoch != last.epoch or counts.time < last.time - _REWIND
        if last and not restarted and counts.time <= last.time:
            return
        sample = self._sample(counts, restarted)
        self._counts = counts
        if restarted:
            self._restart()
        self._added.append(sample)

    def fuse(self) -> Estimate | None:
        """Fuse the queued samples. None if there are none, or if no sensor can be used."""
        if not self._added:
            return None
        before = self._tracker.unchecked
        aligned = self._aligner.push(Samples.joined(self._added))
        self._added.clear()
        self._account(self._tracker.push(aligned))
        if not aligned or (before is None and len(aligned) == 1):
            return None
        return self._estimate(before[-1:] if before else aligned[:1], aligned[-1:])

    def reset(self) -> None:
        """Make the present pose the origin, with no drift."""
        self.fuse()
        self._tracker.finish()
        self._tracker.pose = self._group.identity
        self.drift = np.zeros((3, 3))
        self.unseen_time = self.doubtful_time = 0.0

    def _restart(self) -> None:
        """Keep the pose, and take the next totals as the new zero."""
        self.fuse()
        if held := self._aligner.finish():
            self._account(self._tracker.push(held))
        self._account(self._tracker.finish())
        self._aligner = Aligner()
        self._tracker = PoseTracker(self._placement, self._method, self._tracker.pose)

    def _sample(self, counts: Counts, restarted: bool) -> Samples:
        axes = self._find_axes(counts)
        lost = np.array(counts.lost, float)[axes]
        overrun = (lost != self._lost) & (not restarted)
        self._lost = lost
        quality = np.array(counts.quality or [1] * len(counts.names))[axes]
        return Samples(
            times=np.array([counts.time]),
            totals=np.array([counts.totals], float)[:, axes],
            exact_at=np.array(counts.edge_times)[axes].reshape(1, -1, 2).max(axis=2),
            lifted=(quality == 0).reshape(1, -1, 2).any(axis=2),
            overrun=overrun.reshape(1, -1, 2).any(axis=2),
        )

    def _find_axes(self, counts: Counts) -> list[int]:
        columns = (counts.totals, counts.edge_times, counts.lost, counts.quality or counts.names)
        if any(len(column) != len(counts.names) for column in columns):
            raise InputError(
                "counts must have a total, an edge time and a lost count for each name"
            )
        if not all(map(math.isfinite, (counts.time, *counts.edge_times))):
            raise InputError("counts must have finite times")
        if missing := [name for name in self._placement.axis_names if name not in counts.names]:
            raise InputError(f"counts has no {missing[0]}. Give both nodes the same rig")
        return [counts.names.index(name) for name in self._placement.axis_names]

    def _account(self, stretch: Stretch | None) -> None:
        if stretch is None:
            return
        for trouble in stretch.troubles:
            if trouble.verdict.problem:
                self.unseen_time += trouble.end - trouble.start
            elif trouble.verdict.doubt:
                self.doubtful_time += trouble.end - trouble.start
        self.mismatch = stretch.mismatch
        self.drift = self.drift + stretch.drift(self._tracker.fusion)

    def _estimate(self, before: Samples, newest: Samples) -> Estimate | None:
        unchecked = self._tracker.unchecked or newest
        flagged = (unchecked.lifted[1:] | unchecked.overrun[1:]).any(axis=0)
        subset = self._tracker.fusion.subset(self.verdict.used & ~flagged)
        if not subset.used.any():
            return None
        placement = self._placement
        duration = float(newest.times[0] - before.times[0])
        readings = (newest.totals - [before.totals[0], unchecked.totals[0]]) * placement.count_sizes
        step, since_checked = subset.solve(readings, self._method)
        variances = tracking_variances(placement, readings[0], duration)
        variances += rounding_variances(placement)
        if self.verdict.doubt:
            # Any one reading may hold the whole of the disagreement.
            variances += 2 * np.sum((subset.misfit @ readings[0]) ** 2)
        covariance = subset.covariance(variances) / duration**2
        if subset.unseen_motion:
            covariance += UNMEASURED * subset.missed @ subset.missed.T
        return Estimate(
            time=float(newest.times[0]),
            velocity=step / duration,
            covariance=covariance,
            pose=self._group.compose(self._tracker.pose, self._group.exp(since_checked)),
        )
