"""The outputs of `track`, in bounded memory: a CSV trajectory, and enough poses to draw."""

from typing import BinaryIO

import numpy as np

from mouse_arm.surface.placement import Array, Ball, SensorPlacement
from mouse_arm.surface.poses import PLANAR_POSES, pose_group
from mouse_arm.surface.tracker import Stretch

MOST_DRAWN = 40_000


class TrajectoryFile:
    def __init__(self, file: BinaryIO, placement: SensorPlacement) -> None:
        self._file = file
        self._is_ball = isinstance(placement, Ball)
        self._started = False
        pose = ["qx", "qy", "qz", "qw"] if self._is_ball else ["x", "y", "yaw"]
        self._row = "%.6f," + "%.9f," * len(pose) + "%d\n"
        file.write(",".join(["time", *pose, "sensors\n"]).encode())

    def add(self, stretch: Stretch) -> None:
        poses = stretch.poses if self._is_ball else PLANAR_POSES.offset(stretch.poses)
        sensors = stretch.used.sum(axis=1)
        rows = np.column_stack([stretch.times, poses, np.concatenate([sensors[:1], sensors])])
        rows = rows[1:] if self._started else rows
        self._started = True
        self._file.write((self._row * len(rows) % tuple(rows.ravel().tolist())).encode())


class Sketch:
    """A decimated copy of a path for plotting, which keeps the first pose and the last."""

    def __init__(self, placement: SensorPlacement) -> None:
        self.end = pose_group(placement).identity
        self._kept = self.end[None]
        self._stride = 1
        self._rows = 0

    @property
    def poses(self) -> Array:
        return np.vstack([self._kept, self.end])

    def add(self, stretch: Stretch) -> None:
        numbers = self._rows + np.arange(1, len(stretch.poses))
        self._kept = np.vstack([self._kept, stretch.poses[1:][numbers % self._stride == 0]])
        self._rows, self.end = int(numbers[-1]), stretch.poses[-1]
        while len(self._kept) > MOST_DRAWN:
            self._kept, self._stride = self._kept[::2], 2 * self._stride
