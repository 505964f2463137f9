"""The sections of a rig file that place sensors on a ball or over a floor."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.surface.placement import (
    Ball,
    BallSensor,
    Plane,
    PlaneSensor,
    SensorPlacement,
    SurfaceSensor,
)
from mouse_arm.units import ANGLE, LENGTH, NUMBER, SHARE, SPEED

MOST_SENSORS = 16
SHARES = ("noise", "tolerance")

_CPI_RANGE = (20, 1_000_000)

_Sensor = TypeVar("_Sensor", bound=SurfaceSensor)


def read_ball(entry: Entry) -> Ball:
    fields = entry.mapping(["radius", "sensors"], SHARES)
    ball = Ball(
        radius=fields["radius"].positive(LENGTH),
        sensors=_read_sensors(fields["sensors"], _read_ball_sensor),
        **_read_shares(fields),
    )
    _refuse_degenerate(ball, fields["sensors"], "away from that axis")
    return ball


def read_plane(entry: Entry) -> Plane:
    fields = entry.mapping(["sensors"], SHARES)
    sensors = _read_sensors(fields["sensors"], _read_plane_sensor)
    plane = Plane(sensors=sensors, **_read_shares(fields))
    _refuse_degenerate(plane, fields["sensors"], "away from that point")
    return plane


def _read_shares(fields: dict[str, Entry]) -> dict[str, float]:
    shares = {key: fields[key].positive(SHARE) for key in SHARES if key in fields}
    for key, share in shares.items():
        if share >= 1:
            raise fields[key].error('is a share of the motion, below 100 %. Write "5 %" or 0.05.')
    return shares


def _refuse_degenerate(placement: SensorPlacement, entry: Entry, where: str) -> None:
    if motion := placement.unseen_motion(np.ones(len(placement.sensors), bool)):
        raise entry.error(f"this layout cannot see {motion}. Put a sensor {where}.")


def _read_sensors(entry: Entry, read: Callable[[Entry], _Sensor]) -> tuple[_Sensor, ...]:
    rows = entry.items()
    if not 1 <= len(rows) <= MOST_SENSORS:
        raise entry.error(f"a rig has 2 to {MOST_SENSORS} sensors, not {len(rows)}.")
    sensors: dict[str, _Sensor] = {}
    for row in rows:
        name = row.get("name")
        sensor = read(row.named(f'sensor "{name.name()}"') if name else row)
        # A count log's header is read without regard to case.
        if sensor.name.lower() in sensors:
            raise row.error(f'two sensors are named "{sensor.name}". Rename one.')
        sensors[sensor.name.lower()] = sensor
    return tuple(sensors.values())


def _read_ball_sensor(row: Entry) -> BallSensor:
    fields = row.mapping(["name", "azimuth", "elevation", "cpi"], ["roll", "flip_y", "max_speed"])
    elevation = fields["elevation"].quantity(ANGLE)
    if abs(elevation) > math.pi / 2 + 1e-3:
        raise fields["elevation"].error('must be from "-90 deg" to "90 deg", from the equator.')
    return BallSensor(
        **_read_chip(fields),
        azimuth=fields["azimuth"].quantity(ANGLE),
        elevation=elevation,
        roll=fields["roll"].quantity(ANGLE) if "roll" in fields else 0.0,
    )


def _read_plane_sensor(row: Entry) -> PlaneSensor:
    fields = row.mapping(["name", "x", "y", "cpi"], ["yaw", "flip_y", "max_speed"])
    return PlaneSensor(
        **_read_chip(fields),
        x=fields["x"].quantity(LENGTH),
        y=fields["y"].quantity(LENGTH),
        yaw=fields["yaw"].quantity(ANGLE) if "yaw" in fields else 0.0,
    )


def _read_chip(fields: dict[str, Entry]) -> dict[str, Any]:
    """What a sensor has wherever it is mounted."""
    return {
        "name": fields["name"].name(),
        "cpi": _read_cpi(fields["cpi"]),
        "flip_y": "flip_y" in fields and fields["flip_y"].flag(),
        "max_speed": fields["max_speed"].positive(SPEED) if "max_speed" in fields else None,
    }


def _read_cpi(entry: Entry) -> tuple[float, float]:
    """One value for both axes, or [x, y]."""
    parts = entry.items(2) if entry.is_list else [entry, entry]
    x, y = (part.positive(NUMBER) for part in parts)
    lowest, highest = _CPI_RANGE
    if min(x, y) < lowest or max(x, y) > highest:
        raise entry.error(
            f"must be from {lowest} to {highest} counts an inch. "
            "Write it like 2000, or [2010.5, 1992.1] for x and y."
        )
    return x, y
