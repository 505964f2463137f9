"""The `ball` and `plane` sections of a rig file, which place sensors on a ball or over a floor."""

import math
from typing import TypeVar

import numpy as np

from mouse_arm.parsing.keys import Fields, Key, ListOf, Section
from mouse_arm.parsing.values import FLAG, NAME, Kind, Quantity, Schema
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.surface.placement import Ball, BallSensor, Plane, PlaneSensor, SensorPlacement
from mouse_arm.units import ANGLE, LENGTH, NUMBER, SHARE, SPEED

MOST_SENSORS = 16

_Sensor = TypeVar("_Sensor", BallSensor, PlaneSensor)


class _Cpi(Kind):
    """Counts an inch: one value for both axes, or [x, y]."""

    _EACH = Quantity(
        NUMBER,
        positive=True,
        within=(20, 1_000_000),
        refusal="must be from 20 to 1000000 counts an inch. "
        "Write it like 2000, or [2010.5, 1992.1] for x and y.",
    )

    def read(self, entry: Entry) -> tuple[float, ...]:
        return tuple(map(self._EACH.read, entry.items(2) if entry.is_list else [entry, entry]))

    def schema(self, definitions: Schema) -> Schema:
        return {"anyOf": [it.schema(definitions) for it in (self._EACH, ListOf(self._EACH, 2, 2))]}


class _Sensors(ListOf):
    """Editors are told of two sensors at least. The reader says what a lone one cannot see."""

    def __init__(self, each: Section) -> None:
        refusal = f"a rig has 2 to {MOST_SENSORS} sensors, not {{count}}."
        super().__init__(each, 1, MOST_SENSORS, refusal)

    def schema(self, definitions: Schema) -> Schema:
        return super().schema(definitions) | {"minItems": 2}


_SHARE_OF_MOTION = Quantity(
    SHARE,
    positive=True,
    within=(0, math.nextafter(1, 0)),
    refusal='is a share of the motion, below 100 %. Write "5 %" or 0.05.',
)
_ELEVATION = Quantity(
    ANGLE,
    within=(-math.pi / 2 - 1e-3, math.pi / 2 + 1e-3),
    refusal='must be from "-90 deg" to "90 deg", from the equator.',
)
SHARES = (
    Key(
        "noise",
        _SHARE_OF_MOTION,
        "The standard deviation of a reading over 10 ms, as a share of it.",
        default=Ball.noise,
    ),
    Key(
        "tolerance",
        _SHARE_OF_MOTION,
        "The share of the motion by which healthy sensors may disagree.",
        default=Ball.tolerance,
    ),
)
_ANY_SENSOR = (
    Key("name", NAME, "The sensor's name in the wiring and in count logs."),
    Key("cpi", _Cpi(), "Counts an inch: one number, or [x, y]."),
    Key("flip_y", FLAG, "Mirrors y.", False),
    Key("max_speed", Quantity(SPEED, positive=True), "A sensor at this speed is left out.", None),
)
_BALL_SENSOR = Section(
    *_ANY_SENSOR,
    Key("azimuth", Quantity(ANGLE), "From +x toward +y."),
    Key("elevation", _ELEVATION, "Up from the equator."),
    Key("roll", Quantity(ANGLE), "Turns the sensor's axes about the outward normal.", 0.0),
)
_PLANE_SENSOR = Section(
    *_ANY_SENSOR,
    Key("x", Quantity(LENGTH), "Forward, in base_link."),
    Key("y", Quantity(LENGTH), "To the left, in base_link."),
    Key("yaw", Quantity(ANGLE), "From the robot's x to the sensor's.", 0.0),
)
BALL = Section(
    Key("radius", Quantity(LENGTH, positive=True), "Measure it well: it scales every rotation."),
    Key(
        "sensors",
        _Sensors(_BALL_SENSOR),
        "Each lies at an azimuth from +x toward +y, and an elevation up from the equator. At a "
        "roll of 0, its x points to rising azimuth and its y to rising elevation. cpi is counts "
        "an inch.",
    ),
    *SHARES,
)
PLANE = Section(
    Key(
        "sensors",
        _Sensors(_PLANE_SENSOR),
        "Each lies at x and y in base_link, turned by yaw. Its counts rise when it moves along "
        "its axis. cpi is counts an inch.",
    ),
    *SHARES,
)


def read_ball(entry: Entry) -> Ball:
    fields = BALL.read(entry)
    ball = fields.build(Ball, sensors=_read_sensors(fields, _BALL_SENSOR, BallSensor))
    _refuse_unobservable(ball, fields, "away from that axis")
    return ball


def read_plane(entry: Entry) -> Plane:
    fields = PLANE.read(entry)
    plane = fields.build(Plane, sensors=_read_sensors(fields, _PLANE_SENSOR, PlaneSensor))
    _refuse_unobservable(plane, fields, "away from that point")
    return plane


def _refuse_unobservable(placement: SensorPlacement, fields: Fields, where: str) -> None:
    if motion := placement.unseen_motion(np.ones(len(placement.sensors), bool)):
        raise fields.error("sensors", f"this layout cannot see {motion}. Put a sensor {where}.")


def _read_sensors(fields: Fields, keys: Section, cls: type[_Sensor]) -> tuple[_Sensor, ...]:
    sensors: dict[str, _Sensor] = {}
    for row in fields["sensors"]:
        name = row.get("name")
        sensor = keys.read(row.named(f'sensor "{name.name()}"') if name else row).build(cls)
        # A count log's header is read without regard to case.
        if sensor.name.lower() in sensors:
            raise row.error(f'two sensors are named "{sensor.name}". Rename one.')
        sensors[sensor.name.lower()] = sensor
    return tuple(sensors.values())
