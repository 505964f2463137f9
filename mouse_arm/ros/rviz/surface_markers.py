"""The sensors, and the ball or the floor robot's heading, as RViz markers."""

from collections.abc import Collection

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from mouse_arm.surface.placement import Array, Ball, SensorPlacement

_HEALTHY = ColorRGBA(r=0.2, g=0.8, b=0.3, a=1.0)
_FAULTY = ColorRGBA(r=0.9, g=0.1, b=0.1, a=1.0)
_GLASS = ColorRGBA(r=0.8, g=0.8, b=0.85, a=0.35)
_HEADING = ColorRGBA(r=1.0, g=0.7, b=0.1, a=1.0)

_LEAST_ARROW = 0.25  # m: a floor is viewed from metres away, however small the robot is


def placement_markers(
    placement: SensorPlacement, frame: str, faulty: Collection[int]
) -> MarkerArray:
    if isinstance(placement, Ball):
        diameter = placement.radius / 5
        body = _sphere(frame, "the ball", np.zeros(3), 2 * placement.radius, _GLASS)
    else:
        diameter = placement.radius / 2
        length = max(3 * placement.radius, _LEAST_ARROW)
        size = Vector3(x=length, y=length / 7, z=length / 7)
        body = _marker(frame, "the robot", Marker.ARROW, size, _HEADING)  # along its x axis
    markers = [
        _sphere(frame, name, place, diameter, _FAULTY if index in faulty else _HEALTHY)
        for index, (name, place) in enumerate(zip(placement.names, placement.places, strict=True))
    ]
    return MarkerArray(markers=[*markers, body])


def _marker(frame: str, name: str, kind: int, size: Vector3, colour: ColorRGBA) -> Marker:
    """A marker that moves with its frame."""
    marker = Marker(ns=name, type=kind, scale=size, color=colour, frame_locked=True)
    marker.header.frame_id = frame
    return marker


def _sphere(frame: str, name: str, place: Array, diameter: float, colour: ColorRGBA) -> Marker:
    size = Vector3(x=diameter, y=diameter, z=diameter)
    marker = _marker(frame, name, Marker.SPHERE, size, colour)
    marker.pose.position = Point(**dict(zip("xyz", place.tolist(), strict=False)))
    return marker
