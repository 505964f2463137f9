"""Integrates samples into poses. A window's motion is final only after its fault check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from mouse_arm.surface.alignment import Aligner
from mouse_arm.surface.fusion import Fusion, tracking_variances
from mouse_arm.surface.health.mismatch import Mismatch, PairComparison
from mouse_arm.surface.health.monitor import Health, Verdict
from mouse_arm.surface.health.windows import summarise, window_edges
from mouse_arm.surface.placement import Array, Mask, SensorPlacement
from mouse_arm.surface.poses import pose_group
from mouse_arm.surface.samples import Samples


@dataclass(frozen=True)
class Trouble:
    """A window with a sensor fault, or with motion that is unknown or uncertain."""

    start: float  # s
    end: float
    verdict: Verdict


@dataclass(frozen=True)
class Stretch:
    """Rows that have had their fault check. The first repeats the previous stretch's last."""

    times: Array
    poses: Array
    readings: Array  # m, from each row to the next
    motions: Array  # for each of those steps
    used: Mask  # for each step, by sensor
    troubles: list[Trouble]
    mismatch: Mismatch | None  # over the whole run so far

    def drift(self, fusion: Fusion) -> Array:
        """The pose covariance that sensor noise adds over this stretch, in the start frame."""
        variances = tracking_variances(fusion.placement, self.readings, np.diff(self.times))
        to_start = pose_group(fusion.placement).to_start(self.poses[1:])
        total: Array = np.zeros((3, 3))
        for subset, rows in fusion.groups(self.used):
            carry = to_start[rows]
            total += (carry @ subset.covariance(variances[rows]) @ carry.swapaxes(1, 2)).sum(axis=0)
        return total


class PoseTracker:
    """Checks, fuses and integrates aligned samples. The result is the same for any block size."""

    def __init__(self, placement: SensorPlacement, method: str, start: Array) -> None:
        self._placement = placement
        self._method = method
        self._group = pose_group(placement)
        self.fusion = Fusion(placement)
        self._health = Health(self.fusion)
        self._comparison = PairComparison(placement)
        self.verdict = Verdict({}, self.fusion.whole.used)  # on the last window
        self.pose = start  # at the first row of `unchecked`
        self.unchecked: Samples | None = None

    def push(self, samples: Samples) -> Stretch | None:
        """Add rows, and return those whose windows are now complete and checked."""
        if not samples:
            return None
        self.unchecked = samples if self.unchecked is None else self.unchecked + samples
        return self._check(self.unchecked, window_edges(self.unchecked))

    def finish(self) -> Stretch | None:
        """Check and return the last rows, which do not fill a window."""
        if self.unchecked is None or len(self.unchecked) == 1:
            return None
        return self._check(self.unchecked, [0, len(self.unchecked) - 1])

    def _check(self, rows: Samples, edges: list[int]) -> Stretch | None:
        if len(edges) == 1:
            return None
        rows, self.unchecked = rows[: edges[-1] + 1], rows[edges[-1] :]
        windows, lengths = summarise(self._placement, rows, edges), np.diff(edges)
        verdicts = self._health.judge(windows)
        self._comparison.add(windows)
        used = np.repeat([verdict.used for verdict in verdicts], lengths, axis=0)
        spans = np.repeat([window.readings for window in windows], lengths, axis=0)
        readings = np.diff(rows.totals, axis=0) * self._placement.count_sizes
        motions = self.fusion.solve(readings, used, self._method, spans)
        poses = self._group.integrate(self.pose, motions)
        self.pose, self.verdict = poses[-1], verdicts[-1]

        times = rows.times[edges].tolist()
        troubles = [
            Trouble(times[index], times[index + 1], verdict)
            for index, verdict in enumerate(verdicts)
            if verdict.faults or verdict.problem or verdict.doubt
        ]
        mismatch = self._comparison.mismatch()
        return Stretch(rows.times, poses, readings, motions, used, troubles, mismatch)


def track(
    placement: SensorPlacement, recording: Iterable[Samples], method: str = "least_squares"
) -> Iterator[Stretch]:
    """Integrate a recording from the identity pose, block by block, in constant memory."""
    aligner = Aligner()
    tracker = PoseTracker(placement, method, pose_group(placement).identity)
    for samples in recording:
        if stretch := tracker.push(aligner.push(samples)):
            yield stretch
    if (held := aligner.finish()) and (stretch := tracker.push(held)):
        yield stretch
    if stretch := tracker.finish():
        yield stretch


def all_poses(placement: SensorPlacement, samples: Samples, method: str = "least_squares") -> Array:
    """The pose at each row of a recording."""
    later = [stretch.poses[1:] for stretch in track(placement, [samples], method)]
    return np.vstack([pose_group(placement).identity, *later])
