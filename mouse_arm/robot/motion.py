"""The motion of a ball or a floor robot, live or over a whole log."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np

from mouse_arm.errors import InputError, suggest
from mouse_arm.recording.mcap.samples import open_samples
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.surface import tracker
from mouse_arm.surface.fusion import METHODS
from mouse_arm.surface.placement import Array, Mask, SensorPlacement
from mouse_arm.surface.poses import pose_group


@dataclass(frozen=True, eq=False)
class Motion:
    """One estimate of how a ball or a floor robot moves, and where it is."""

    time: float
    """Seconds on the sensors' clock."""
    angular_velocity: Array
    """Radians a second about x, y and z of `base_link`, the frame that holds the sensors."""
    linear_velocity: Array
    """Metres a second along those axes. A ball's is zero."""
    pose: Array
    """The 4×4 pose relative to the start: a ball's rotation, or a robot's place on the floor."""
    doubtful: bool
    """Whether the sensors disagree, or too few of them work to see all of the motion."""

    @classmethod
    def of(
        cls, placement: SensorPlacement, time: float, velocity: Array, pose: Array, doubtful: bool
    ) -> "Motion":
        """Build one from the three velocities and the pose of the placement's `PoseGroup`."""
        group = pose_group(placement)
        return cls(time, *group.twist(velocity), group.matrix(pose), doubtful)


@dataclass(frozen=True, eq=False)
class MotionLog:
    """The fields of `Motion`, as arrays with a row for each of a log's n samples.

    A row's velocities are the means since the row before, and zero in the first row.
    """

    time: Array
    angular_velocity: Array
    linear_velocity: Array
    pose: Array
    doubtful: Mask


class SurfaceLink(Protocol):
    """The interface between a `Robot` and its ball or floor robot."""

    def next_motion(self) -> Motion:
        """Wait for an estimate that has not been given yet, and return the newest."""

    def reset(self) -> None:
        """Make the present pose the start."""

    def close(self) -> None: ...


def track(
    rig: str | Path | Rig, log: str | Path, *, method: str = METHODS[0], deltas: bool | None = None
) -> MotionLog:
    """Track a ball or a floor robot through a whole recording or CSV count log.

    `method` and `deltas` are the options of the `track` command. Whatever that command warns of
    is a `UserWarning` here. Raises `InputError` for a rig or a log that cannot be read.
    """
    if method not in METHODS:
        raise InputError(f'There is no method "{method}". {suggest(str(method), METHODS)}')
    rig = rig if isinstance(rig, Rig) else load_rig(rig)
    group = pose_group(placement := rig.require_placement())
    samples = open_samples(Path(log), rig, deltas)
    stretches = list(tracker.track(placement, samples, method))
    mismatch = stretches[-1].mismatch
    for warning in [*samples.warnings, *([mismatch.warning] if mismatch else [])]:
        warnings.warn(warning, stacklevel=2)

    times = np.concatenate([stretches[0].times[:1], *(it.times[1:] for it in stretches)])
    poses = np.vstack([group.identity, *(it.poses[1:] for it in stretches)])
    velocities = np.vstack([it.motions for it in stretches]) / np.diff(times)[:, None]
    doubtful = np.zeros(len(times), bool)
    for trouble in (trouble for it in stretches for trouble in it.troubles):
        rows = slice(*np.searchsorted(times, [trouble.start, trouble.end], side="right"))
        doubtful[rows] = bool(trouble.verdict.problem or trouble.verdict.doubt)
    if doubtful.any():
        warnings.warn(f"{log}: the motion is doubtful in {doubtful.sum()} rows.", stacklevel=2)
    angular, linear = group.twist(np.vstack([np.zeros(3), velocities]))
    return MotionLog(times, angular, linear, group.matrix(poses), doubtful)
