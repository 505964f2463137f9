"""Where mouse sensors sit on a ball or over a floor, and what each of their axes reads.

A motion is three numbers on either: a ball's rotation vector in the sensors' fixed frame, or a
robot's x, y and yaw in its own frame. Readings are linear in it, so the rest of the code serves
both through `SensorPlacement.matrix`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray
from transforms3d.axangles import axangle2mat

from mouse_arm.units import LENGTH

Array = NDArray[np.floating]
Mask = NDArray[np.bool_]

INCH = LENGTH.units["in"]

_Self = TypeVar("_Self", bound="SurfaceSensor")


@dataclass(frozen=True, kw_only=True)
class SurfaceSensor(ABC):
    name: str
    cpi: tuple[float, float]  # counts per inch, along x and y
    flip_y: bool = False
    max_speed: float | None = None  # m/s

    @property
    @abstractmethod
    def axes(self) -> Array:
        """The unit directions in which the sensor's x and y counts rise, as rows."""

    @abstractmethod
    def turned(self: _Self, angle: float) -> _Self:
        """A copy of the sensor, rotated by `angle` radians about its optical axis."""

    @abstractmethod
    def shifted(self: _Self, offset: Array) -> _Self:
        """A copy, moved over the surface: by two angles on a ball, two lengths on a plane."""

    def _axes(self, angle: float) -> Array:
        """The x and y axes, as rows, in a frame from which the sensor is turned by `angle`."""
        cos, sin = math.cos(angle), math.sin(angle)
        return np.array([[cos, sin], [sin, -cos] if self.flip_y else [-sin, cos]])


@dataclass(frozen=True, kw_only=True)
class BallSensor(SurfaceSensor):
    """A sensor that looks at a ball. Angles in radians."""

    azimuth: float
    elevation: float
    roll: float = 0.0

    @property
    def frame(self) -> Array:
        """The sensor's east, north and outward unit vectors in the fixed frame, as rows."""
        cos_a, sin_a = math.cos(self.azimuth), math.sin(self.azimuth)
        cos_e, sin_e = math.cos(self.elevation), math.sin(self.elevation)
        east, north = [-sin_a, cos_a, 0.0], [-sin_e * cos_a, -sin_e * sin_a, cos_e]
        return np.array([east, north, [cos_e * cos_a, cos_e * sin_a, sin_e]])

    @property
    def axes(self) -> Array:
        return self._axes(self.roll) @ self.frame[:2]

    def turned(self, angle: float) -> "BallSensor":
        return replace(self, roll=self.roll + angle)

    def shifted(self, offset: Array) -> "BallSensor":
        # Along a great circle: azimuth and elevation themselves are singular at the poles.
        if not (angle := math.hypot(*offset)):
            return self
        pivot = np.array([-offset[1], offset[0]]) @ self.frame[:2]
        carried = self.frame @ axangle2mat(pivot, angle).T
        x, y, z = carried[2]
        azimuth = self.azimuth + math.remainder(math.atan2(y, x) - self.azimuth, math.tau)
        moved = replace(self, azimuth=azimuth, elevation=math.atan2(z, math.hypot(x, y)))
        east, north, _ = moved.frame @ carried[0]
        return moved.turned(math.atan2(north, east))


@dataclass(frozen=True, kw_only=True)
class PlaneSensor(SurfaceSensor):
    """A sensor that looks at the floor, placed in base_link. Metres and radians."""

    x: float
    y: float
    yaw: float = 0.0

    @property
    def axes(self) -> Array:
        return self._axes(self.yaw)

    def turned(self, angle: float) -> "PlaneSensor":
        return replace(self, yaw=self.yaw + angle)

    def shifted(self, offset: Array) -> "PlaneSensor":
        return replace(self, x=self.x + float(offset[0]), y=self.y + float(offset[1]))


_Sensor = TypeVar("_Sensor", bound=SurfaceSensor)


@dataclass(frozen=True, kw_only=True)
class _Placement(ABC, Generic[_Sensor]):
    sensors: tuple[_Sensor, ...]
    noise: float = 0.01  # σ of a reading over 10 ms, as a share of that reading
    tolerance: float = 0.1  # the fraction of the motion by which healthy sensors may disagree

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(sensor.name for sensor in self.sensors)

    @cached_property
    def axis_names(self) -> tuple[str, ...]:
        return tuple(f"{name}_{axis}" for name in self.names for axis in "xy")

    @cached_property
    def count_sizes(self) -> Array:
        """The size of one count on each sensor axis, in metres."""
        return np.divide(INCH, [cpi for sensor in self.sensors for cpi in sensor.cpi])

    @cached_property
    def max_speeds(self) -> Array:
        """Each sensor's speed limit in m/s; infinite where none is given."""
        return np.array([sensor.max_speed or math.inf for sensor in self.sensors])

    @cached_property
    def matrix(self) -> Array:
        """The measurement matrix, from a motion to metres on each axis: (2 × sensors, 3)."""
        return np.vstack([self._rows(sensor) for sensor in self.sensors])

    @abstractmethod
    def _rows(self, sensor: _Sensor) -> Array: ...

    @abstractmethod
    def unseen_motion(self, used: Mask) -> str | None:
        """The motion that the `used` sensors cannot observe, in words; None if there is none."""

    @abstractmethod
    def seen_motions(self, used: Mask) -> Array:
        """A basis, as columns, of the motions to solve for. Any other is taken as zero."""

    def with_sensors(self: "_AnyPlacement", sensors: Sequence[SurfaceSensor]) -> "_AnyPlacement":
        return replace(self, sensors=tuple(sensors))

    def adjusted(self: "_AnyPlacement", changes: Array) -> "_AnyPlacement":
        """A copy with five small changes to each sensor, given as (sensors, 5).

        They are two of position and one of roll, as angles, and the logarithms of two scale
        factors.
        """
        # A plane's sensor shifts by lengths: a radian round the sensors' centre is their radius.
        radian = self.radius if isinstance(self, Plane) else 1.0
        sensors = []
        for sensor, change in zip(self.sensors, changes, strict=True):
            moved = sensor.shifted(change[:2] * radian).turned(float(change[2]))
            cpi_x, cpi_y = (sensor.cpi * np.exp(change[3:])).tolist()
            sensors.append(replace(moved, cpi=(cpi_x, cpi_y)))
        return self.with_sensors(sensors)


_AnyPlacement = TypeVar("_AnyPlacement", bound=_Placement[Any])


@dataclass(frozen=True, kw_only=True)
class Ball(_Placement[BallSensor]):
    radius: float  # m

    @cached_property
    def places(self) -> Array:
        return np.array([self.radius * sensor.frame[2] for sensor in self.sensors])

    def _rows(self, sensor: BallSensor) -> Array:
        # Kumagai and Hollis, equation 2: an axis s at p reads ω · (p × s).
        return np.asarray(np.cross(self.radius * sensor.frame[2], sensor.axes))

    def unseen_motion(self, used: Mask) -> str | None:
        if not used.any():
            return "any turn"
        axes, seen = self._principal_axes(used)
        return None if seen.all() else f"a turn about {name_axis(axes[:, 0])}"

    def seen_motions(self, used: Mask) -> Array:
        axes, seen = self._principal_axes(used)
        return np.eye(3) if seen.all() else axes[:, seen]

    def _principal_axes(self, used: Mask) -> tuple[Array, Mask]:
        """The rotation axes as columns, weakest first, and whether each is observable."""
        rows = self.matrix[np.repeat(used, 2)]
        gains, axes = np.linalg.eigh(rows.T @ rows)
        # Any weaker, and 1 % of noise is half of the motion.
        return axes, gains > gains[-1] / 50**2


@dataclass(frozen=True, kw_only=True)
class Plane(_Placement[PlaneSensor]):
    @cached_property
    def places(self) -> Array:
        return np.array([[sensor.x, sensor.y] for sensor in self.sensors])

    @cached_property
    def radius(self) -> float:
        """The sensors' root-mean-square distance from their middle, in metres."""
        return _spread(self.places)

    def _rows(self, sensor: PlaneSensor) -> Array:
        # Kumagai and Hollis, section II-E: an axis reads (sx, sy, px sy − py sx) · (vx, vy, ωz).
        return np.column_stack([sensor.axes, sensor.axes @ [-sensor.y, sensor.x]])

    def unseen_motion(self, used: Mask) -> str | None:
        if not used.any():
            return "any motion"
        if _spread(self.places[used]) > 0.002:  # closer than two lenses can be
            return None
        return name_turn_about(*self.places[used].mean(axis=0))

    def seen_motions(self, used: Mask) -> Array:
        # One sensor gives its own travel, and the robot is taken to keep its heading.
        return np.eye(3)[:, :2] if self.unseen_motion(used) else np.eye(3)


SensorPlacement = Ball | Plane


def name_axis(axis: Array) -> str:
    """Format an axis, ignoring its sign: `z`, or `(0.58, 0.00, 0.81)`."""
    largest = int(np.argmax(abs(axis)))
    if abs(axis[largest]) > 0.999:
        return "xyz"[largest]
    parts = np.round(axis * np.sign(axis[largest]), 2) + 0.0
    return f"({', '.join(f'{part:.2f}' for part in parts)})"


def join_names(names: Sequence[str]) -> str:
    """Join names as in a sentence: `a`, `a and b`, or `a, b and c`."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def name_turn_about(x: float, y: float) -> str:
    return f"a turn about the point ({LENGTH.show(x)}, {LENGTH.show(y)})"


def _spread(places: Array) -> float:
    return math.sqrt(places.var(axis=0).sum())
