"""Where mouse sensors sit on a ball or over a floor."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BallSensor:
    """A sensor that looks at a ball. Angles in radians."""

    name: str
    azimuth: float
    elevation: float
    cpi: float
    roll: float = 0.0
    flip_y: bool = False


@dataclass(frozen=True)
class Ball:
    radius: float  # m
    sensors: tuple[BallSensor, ...]
