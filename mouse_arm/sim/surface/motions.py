"""True motions for a simulated ball or floor robot.

Each is defined by its poses and owes nothing to the code that integrates counts.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from mouse_arm.surface.placement import Array, Ball, SensorPlacement

TICK = 0.001  # s
BALL_SPEED = math.radians(100)  # as in Kumagai and Hollis's experiments
FLOOR_SPEED = 0.25  # m/s

_Curve = Callable[[Array], Array]  # poses, for a progress from 0 to 1


@dataclass(frozen=True)
class Motion:
    name: str
    poses: Array  # at each tick, from the identity: quaternions x, y, z, w, or x, y, yaw
    steps: Array  # the motion from each pose to the next

    @property
    def duration(self) -> float:
        return len(self.steps) * TICK


def three_axes() -> Motion:
    """The paper's first motion: a whole turn about x, then y, then z."""

    def curve(progress: Array) -> Array:
        x, y, z = (_about(np.eye(3)[i], np.clip(3 * progress - i, 0, 1)) for i in range(3))
        return np.asarray((z * y * x).as_quat())

    return _ball_motion("x, y, z", curve)


def by_hand() -> Motion:
    """The paper's second motion: one turn about an axis that wanders round (1, 1, 0)."""
    return _ball_motion("by hand", _wandering(np.array([1.0, 1.0, 0.0]), 1, np.zeros(3)))


def precession() -> Motion:
    """The paper's third motion: the ball leans over, and its axis circles the vertical twice."""

    def curve(progress: Array) -> Array:
        x, _, z = np.eye(3)
        lean = np.sin(math.pi * progress) * (1 + 0.2 * np.sin(7 * math.pi * progress)) / 10
        turned = _about(z, 2 * progress) * _about(x, lean) * _about(z, -progress)
        return np.asarray(turned.as_quat())

    return _ball_motion("precession", curve)


def ball_loop(axis: Array, turns: int, miss: Array) -> Motion:
    """Whole turns by hand, which end off the mark by the rotation vector `miss`."""
    return _ball_motion("loop", _wandering(axis, turns, miss))


def figure_of_eight(length: float) -> Motion:
    """A robot that drives forward round a lemniscate of this length, from its crossing."""

    def curve(progress: Array) -> Array:
        angle = math.tau * progress
        place = np.sin(angle) + 0.5j * np.sin(2 * angle)
        heading = np.unwrap(np.angle(np.cos(angle) + 1j * np.cos(2 * angle)))
        place *= np.exp(-1j * heading[0]) * length / abs(np.diff(place)).sum()
        return np.column_stack([place.real, place.imag, heading - heading[0]])

    return _floor_motion("figure of eight", curve, lever=0.0)


def floor_loop(radius: float, laps: int, turns: int, miss: Array) -> Motion:
    """A robot pushed round a circle while it makes whole turns; it ends at the pose `miss`.

    With as many turns as laps it faces forward. With none it slides, and with no radius it spins.
    """

    def curve(progress: Array) -> Array:
        angle = math.tau * laps * progress
        x, y = radius * np.sin(abs(angle)), math.copysign(radius, laps) * (1 - np.cos(angle))
        return np.column_stack([x, y, math.tau * turns * progress]) + np.outer(progress, miss)

    return _floor_motion("loop", curve, lever=0.15)


def straight(end: Array) -> Motion:
    """A robot pushed in a line to the pose `end`."""
    return _floor_motion("straight", lambda progress: np.outer(progress, end), lever=0.15)


def tour(placement: SensorPlacement) -> list[Motion]:
    """Motions that each end where they began."""
    if isinstance(placement, Ball):
        return [three_axes(), by_hand(), precession()]
    return [figure_of_eight(5.0)]


def _about(axis: Array, turns: Array) -> Rotation:
    return Rotation.from_rotvec(np.outer(math.tau * turns, axis / np.linalg.norm(axis)))


def _wandering(axis: Array, turns: int, miss: Array) -> _Curve:
    def curve(progress: Array) -> Array:
        wobble = 0.12 * np.sin(np.outer(math.pi * turns * progress, [2, 3, 5]))
        astray = Rotation.from_rotvec(wobble + np.outer(progress, miss))
        return np.asarray((astray * _about(axis, turns * progress)).as_quat())

    return curve


def _ball_motion(name: str, curve: _Curve) -> Motion:
    def steps(poses: Array) -> Array:
        turns = Rotation.from_quat(poses[1:]) * Rotation.from_quat(poses[:-1]).inv()
        return np.asarray(turns.as_rotvec())

    poses = _paced(curve, lambda poses: np.linalg.norm(steps(poses), axis=1) / BALL_SPEED)
    return Motion(name, poses, steps(poses))


def _floor_motion(name: str, curve: _Curve, lever: float) -> Motion:
    """`lever` is how far from the robot's middle the hand that turns it is, in metres."""

    def durations(poses: Array) -> Array:
        travel = np.diff(poses, axis=0) * [1, 1, lever]
        return np.asarray(np.linalg.norm(travel, axis=1) / FLOOR_SPEED)

    poses = _paced(curve, durations)
    x, y, turn = np.diff(poses, axis=0).T
    # A step is an arc. Its chord points along the heading at its middle, and is a little shorter.
    arc = (x + 1j * y) * np.exp(-1j * (poses[:-1, 2] + turn / 2)) / np.sinc(turn / math.tau)
    return Motion(name, poses, np.column_stack([arc.real, arc.imag, turn]))


def _paced(curve: _Curve, durations: Callable[[Array], Array]) -> Array:
    """The curve's poses at each tick, given how long the way from one pose to the next takes."""
    progress = np.linspace(0.0, 1.0, 3001)
    times = np.concatenate([[0.0], np.cumsum(durations(curve(progress)))])
    ticks = np.linspace(0.0, times[-1], round(times[-1] / TICK) + 1)
    return curve(np.interp(ticks, times, progress))
