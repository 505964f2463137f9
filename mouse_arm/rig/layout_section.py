"""The sections of a rig file that place sensors on a surface."""

from mouse_arm.rig.document import Entry
from mouse_arm.sensing.layout import Ball, BallSensor
from mouse_arm.units import ANGLE, LENGTH, NUMBER


def read_ball(entry: Entry) -> Ball:
    fields = entry.mapping(["radius", "sensors"])
    sensors = tuple(_read_ball_sensor(row) for row in fields["sensors"].items())
    return Ball(fields["radius"].positive(LENGTH), sensors)


def _read_ball_sensor(row: Entry) -> BallSensor:
    fields = row.mapping(["name", "azimuth", "elevation", "cpi"], ["roll", "flip_y"])
    return BallSensor(
        fields["name"].name(),
        fields["azimuth"].quantity(ANGLE),
        fields["elevation"].quantity(ANGLE),
        fields["cpi"].positive(NUMBER),
        roll=fields["roll"].quantity(ANGLE) if "roll" in fields else 0.0,
        flip_y="flip_y" in fields and fields["flip_y"].flag(),
    )
