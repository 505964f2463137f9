"""A bundled RViz configuration, fitted to a rig's size and to a frame prefix."""

import math
from typing import Any

import numpy as np
import yaml

from mouse_arm.files import share_folder
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.urdf.shapes import link_shapes
from mouse_arm.rig.load import Rig


def rviz_view(rig: Rig, frame_prefix: str = "") -> str:
    name = "arm" if rig.arm else "ball" if rig.ball else "plane"
    view = yaml.safe_load((share_folder() / f"config/rviz/{name}.rviz").read_text("utf-8"))
    manager = view["Visualization Manager"]
    displays = {display["Name"]: display for display in manager["Displays"]}
    camera, options = manager["Views"]["Current"], manager["Global Options"]
    options["Fixed Frame"] = frame_prefix + options["Fixed Frame"]
    if rig.arm:
        displays["Tool"]["Reference Frame"] = f"{frame_prefix}tool0"
        _fit_to_arm(rig.arm, camera, displays)
    elif rig.ball:
        radius = float(rig.ball.radius)
        camera["Distance"] = 6 * radius
        displays["Ball"] |= {"Axes Length": 1.4 * radius, "Axes Radius": radius / 25}
    return yaml.safe_dump(view, sort_keys=False)


def _fit_to_arm(arm: Arm, camera: dict[str, Any], displays: dict[str, Any]) -> None:
    """Put the grid under the arm's foot, and the whole workspace in the camera's view."""
    foot = next(shape for shape in link_shapes(arm.chain)[0] if shape.part == "foot")
    floor = float(foot.pose[2, 3] - foot.length / 2)
    reached = np.vstack([foot.pose[:3, 3], arm.fk(arm.chain.spread(1024))[:, :3, 3]])
    low, high = reached.min(axis=0), reached.max(axis=0)
    size = max(float((high - low).max()), float(arm.chain.size))
    camera["Focal Point"] = dict(zip("XYZ", ((low + high) / 2).round(3).tolist(), strict=True))
    camera["Distance"] = round(1.6 * size, 3)
    outstretched = [joint.clamp(0) if joint.revolute else joint.limits[1] for joint in arm.joints]
    x, y, _ = arm.fk(outstretched)[:3, 3]
    camera["Yaw"] = round((math.atan2(y, x) - 1.0) % math.tau, 3)  # from the side, not end on
    displays["Tool"] |= {"Length": round(size / 20, 4), "Radius": round(size / 400, 5)}
    displays["Floor"]["Plane Cell Count"] = 2 * math.ceil(abs(reached[:, :2]).max() / 0.1)
    displays["Floor"]["Offset"] = {"X": 0, "Y": 0, "Z": round(floor, 4)}
