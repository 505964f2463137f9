"""The ball and the sensors as RViz markers."""

from collections.abc import Collection

import numpy as np
from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from mouse_arm.sensing.layout import Array, Ball, Layout

_SOUND = ColorRGBA(r=0.2, g=0.8, b=0.3, a=1.0)
_FAULTY = ColorRGBA(r=0.9, g=0.1, b=0.1, a=1.0)
_GLASS = ColorRGBA(r=0.8, g=0.8, b=0.85, a=0.35)


def layout_markers(layout: Layout, frame: str, faulty: Collection[int]) -> MarkerArray:
    markers = [
        _sphere(frame, name, place, layout.radius / 5, _FAULTY if index in faulty else _SOUND)
        for index, (name, place) in enumerate(zip(layout.names, layout.places, strict=True))
    ]
    if isinstance(layout, Ball):
        markers.append(_sphere(frame, "the ball", np.zeros(3), 2 * layout.radius, _GLASS))
    return MarkerArray(markers=markers)


def _sphere(frame: str, name: str, place: Array, diameter: float, colour: ColorRGBA) -> Marker:
    size = Vector3(x=diameter, y=diameter, z=diameter)
    marker = Marker(ns=name, type=Marker.SPHERE, scale=size, color=colour, frame_locked=True)
    marker.header.frame_id = frame
    marker.pose.position = Point(**dict(zip("xyz", place.tolist(), strict=False)))
    return marker
