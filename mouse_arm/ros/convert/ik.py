"""A target for the tool, as a request to `solve_ik`."""

import math
from collections.abc import Sequence

from geometry_msgs.msg import Point, Quaternion
from mouse_arm_interfaces.srv import SolveIK
from transforms3d.euler import euler2quat


def ik_request(
    xyz: Sequence[float], rpy: Sequence[float] | None = None, pitch: float | None = None
) -> SolveIK.Request:
    """The whole pose if there is `rpy`; else the position, with the elevation `pitch` if given."""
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
