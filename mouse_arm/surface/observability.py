"""What a sensor placement can observe: its resolution, top speed and redundancy."""

from dataclasses import dataclass

import numpy as np

from mouse_arm.surface.placement import Array, Ball, SensorPlacement, name_axis, name_turn_about
from mouse_arm.units import LENGTH

ASSUMED_MAX_SPEED = 45 * LENGTH.units["in"]  # m/s, of the ADNS-6010


@dataclass(frozen=True)
class Advice:
    """A placement's limits, by axis: turns about x, y and z (ball), or x, y and yaw (plane)."""

    resolution: Array  # the least motion that changes some total by one
    top_speed: Array  # at which the first sensor reaches its limit
    weakest_axis: Array  # the motion that the sensors see least: one radian of it
    weakest_words: str
    weakest_resolution: float  # rad
    blind_spots: dict[str, str | None]  # by sensor: what the others cannot see without it


def advise(placement: SensorPlacement) -> Advice:
    in_counts = placement.matrix / placement.count_sizes[:, None]
    speeds = np.linalg.norm(placement.matrix.reshape(-1, 2, 3), axis=1)
    limits = np.nan_to_num(placement.max_speeds, posinf=ASSUMED_MAX_SPEED)
    weakest, words = _weakest_motion(placement)
    all_but_one = ~np.eye(len(placement.sensors), dtype=bool)
    unseen = map(placement.unseen_motion, all_but_one)
    return Advice(
        resolution=1 / abs(in_counts).max(axis=0),
        top_speed=1 / (speeds / limits[:, None]).max(axis=0),
        weakest_axis=weakest,
        weakest_words=words,
        weakest_resolution=float(1 / abs(in_counts @ weakest).max()),
        blind_spots=dict(zip(placement.names, unseen, strict=True)),
    )


def _weakest_motion(placement: SensorPlacement) -> tuple[Array, str]:
    if not isinstance(placement, Ball):
        x, y = placement.places.mean(axis=0)
        return np.array([y, -x, 1.0]), name_turn_about(x, y)
    _, axes = np.linalg.eigh(placement.matrix.T @ placement.matrix)
    axis = axes[:, 0] * np.sign(axes[np.argmax(abs(axes[:, 0])), 0])
    return axis, f"a turn about {name_axis(axis)}"
