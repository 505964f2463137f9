"""Builds a `solve_ik` request from a tool target."""

import math
from collections.abc import Sequence

from geometry_msgs.msg import Point, Quaternion
from mouse_arm_interfaces.srv import SolveIK
from transforms3d.euler import euler2quat


def ik_request(
    xyz: Sequence[float], rpy: Sequence[float] | None = None, pitch: float | None = None
) -> SolveIK.Request:
    """A request for a full pose with `rpy`, or else for a position with an optional `pitch`."""
    if rpy:
        constraint = SolveIK.Request.POSE
    elif pitch is not None:
        constraint, rpy = SolveIK.Request.POSITION_AND_PITCH, (0.0, math.pi / 2 - pitch, 0.0)
    else:
        constraint, rpy = SolveIK.Request.POSITION, (0.0, 0.0, 0.0)
    request = SolveIK.Request(constraint=constraint)
    request.target.pose.position = Point(x=xyz[0], y=xyz[1], z=xyz[2])
    w, x, y, z = euler2quat(*rpy).tolist()
    request.target.pose.orientation = Quaternion(x=x, y=y, z=z, w=w)
    return request
