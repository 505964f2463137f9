"""Formats the poses and errors of a ball or a floor robot, as text and as JSON."""

import numpy as np

from mouse_arm.surface.placement import Array, Ball, SensorPlacement
from mouse_arm.surface.poses import PLANAR_POSES, ROTATIONS
from mouse_arm.units import ANGLE, LENGTH


def pose_json(placement: SensorPlacement, pose: Array) -> dict[str, object]:
    if isinstance(placement, Ball):
        return {"orientation": (pose * np.copysign(1.0, pose[3])).tolist()}
    return dict(zip(("x", "y", "yaw"), PLANAR_POSES.offset(pose).tolist(), strict=True))


def pose_words(placement: SensorPlacement, pose: Array) -> str:
    if not isinstance(placement, Ball):
        x, y, yaw = PLANAR_POSES.offset(pose)
        return f"x {LENGTH.show(x)}, y {LENGTH.show(y)}, yaw {ANGLE.show(yaw, 2)}"
    turn = ROTATIONS.offset(pose)
    angle = float(np.linalg.norm(turn))
    about = f" about {_numbers(turn / angle, 3)}" if angle > 1e-4 else ""
    quaternion = _numbers(pose * np.copysign(1.0, pose[3]), 6)
    return f"turned {ANGLE.show(angle, 2)}{about}; quaternion x, y, z, w = {quaternion}"


def error_json(placement: SensorPlacement, offset: Array) -> dict[str, float]:
    """The angle (rad), and on a plane the distance (m), of an offset between two poses."""
    if isinstance(placement, Ball):
        return {"angle": float(np.linalg.norm(offset))}
    return {"distance": float(np.linalg.norm(offset[:2])), "angle": float(abs(offset[2]))}


def error_words(error: dict[str, float]) -> str:
    angle = ANGLE.show(error["angle"], 2)
    return f"{LENGTH.show(error['distance'])}, {angle}" if "distance" in error else angle


def _numbers(values: Array, digits: int) -> str:
    return f"({', '.join(f'{value:.{digits}f}' for value in np.round(values, digits) + 0.0)})"
