"""Draws an arm in the 3D scene, from its URDF."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import viser
from transforms3d.euler import euler2quat
from transforms3d.quaternions import axangle2quat

from mouse_arm.panel.view.server import GREEN, ORANGE


@dataclass(frozen=True)
class Ghost:
    color: tuple[int, int, int]
    opacity: float
    scale: tuple[float, float, float]  # thinner, so that what lies in one place does not flicker


CHOSEN, OTHER = Ghost(GREEN, 0.55, (0.97, 0.97, 0.99)), Ghost(ORANGE, 0.35, (0.75, 0.75, 0.98))


class ArmModel:
    """An arm's links in the scene. A `ghost` is translucent, and has only the moving links."""

    def __init__(
        self, scene: viser.SceneApi, name: str, urdf: str, ghost: Ghost | None = None
    ) -> None:
        robot = ElementTree.fromstring(urdf)
        self._root = scene.add_frame(name, show_axes=False, visible=not ghost)
        self._joints: dict[str, tuple[viser.FrameHandle, bool]] = {}
        paths = {"base_link": name}
        for joint in robot.iterfind("joint"):
            if joint.attrib["type"] == "fixed":
                continue
            origin = f"{paths[_attribute(joint, 'parent', 'link')]}/origin"
            scene.add_frame(origin, show_axes=False, **_origin_pose(joint))
            path = paths[_attribute(joint, "child", "link")] = f"{origin}/link"
            frame = scene.add_frame(path, show_axes=False)
            self._joints[joint.attrib["name"]] = frame, joint.attrib["type"] == "revolute"
        for link, path in list(paths.items())[bool(ghost) :]:
            for index, visual in enumerate(robot.iterfind(f"link[@name='{link}']/visual")):
                material = f"material[@name='{_attribute(visual, 'material', 'name')}']/color"
                red, green, blue, _ = (round(255 * c) for c in _numbers(robot, material, "rgba"))
                style = asdict(ghost) if ghost else {"color": (red, green, blue)}
                _add_shape(scene, f"{path}/{index}", visual, style | _origin_pose(visual))

    def show(self, positions: Mapping[str, float]) -> None:
        for name, (frame, revolute) in self._joints.items():
            if revolute:
                frame.wxyz = axangle2quat([0, 0, 1], positions[name])
            else:
                frame.position = (0.0, 0.0, positions[name])
        self._root.visible = True

    def hide(self) -> None:
        self._root.visible = False


def _add_shape(scene: viser.SceneApi, name: str, visual: Element, style: dict[str, Any]) -> None:
    if visual.find("geometry/box") is not None:
        scene.add_box(name, dimensions=np.array(_numbers(visual, "geometry/box", "size")), **style)
    else:
        (radius,) = _numbers(visual, "geometry/cylinder", "radius")
        (length,) = _numbers(visual, "geometry/cylinder", "length")
        scene.add_cylinder(name, radius, length, **style)


def _attribute(parent: Element, path: str, key: str) -> str:
    return next(parent.iterfind(path)).attrib[key]


def _numbers(parent: Element, path: str, key: str) -> list[float]:
    return [float(word) for word in _attribute(parent, path, key).split()]


def _origin_pose(parent: Element) -> dict[str, Any]:
    turn = euler2quat(*_numbers(parent, "origin", "rpy"))
    return {"position": np.array(_numbers(parent, "origin", "xyz")), "wxyz": turn}
