"""An arm as URDF, from `base_link` through `flange` to `tool0`."""

import math
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.kinematics.transforms import Array, inverse, rpy_from_pose
from mouse_arm.kinematics.urdf.shapes import COLOURS, Shape, link_shapes


def arm_urdf(arm: Arm, name: str, frame_prefix: str = "") -> str:
    """The URDF of an arm, with visual and collision shapes. Joints keep their names and zeros."""
    chain = arm.chain
    # It may be a file's name, and XML has no way to write a control character.
    robot = Element("robot", name="".join(it if it.isprintable() else "_" for it in name))
    robot.append(ElementTree.Comment(" Written by mouse-arm urdf. Edit the rig file, not this. "))
    for colour, rgb in COLOURS.items():
        rgba = _numbers([*rgb, 1], 2)
        SubElement(SubElement(robot, "material", name=colour), "color", rgba=rgba)

    names = ["base_link", *map(_link_name, arm.names), "flange", "tool0"]
    *links, flange, tool = (frame_prefix + link for link in names)
    frames = [np.eye(4), *chain.frames(np.zeros(len(arm.joints)))[:-1]]
    for link, frame, shapes in zip(links, frames, link_shapes(chain), strict=True):
        _add_link(robot, link, inverse(frame), shapes)
    SubElement(robot, "link", name=flange)
    SubElement(robot, "link", name=tool)

    for index, joint in enumerate(arm.joints):
        _add_moving_joint(robot, joint, links[index], links[index + 1], chain.links[index])
    # No joint of a rig can have a hyphen in its name, so these two are never taken.
    to_flange = chain.links[-1] @ inverse(chain.tool)
    _add_joint(robot, f"{names[-3]}-flange", "fixed", links[-1], flange, to_flange)
    _add_joint(robot, "flange-tool0", "fixed", flange, tool, chain.tool)

    ElementTree.indent(robot)
    return f'<?xml version="1.0"?>\n{ElementTree.tostring(robot, encoding="unicode")}\n'


def _link_name(joint: str) -> str:
    """The name of a joint's child link: NAME_link, unless that would be a second `base_link`."""
    return "base_link_1" if joint == "base" else f"{joint}_link"


def _add_link(robot: Element, name: str, from_base: Array, shapes: list[Shape]) -> None:
    link = SubElement(robot, "link", name=name)
    for role in ("visual", "collision"):
        for shape in shapes:
            element = SubElement(link, role, name=shape.part)
            _add_origin(element, from_base @ shape.pose, digits=5)
            _add_geometry(element, shape)
            if role == "visual":
                SubElement(element, "material", name=shape.colour)


def _add_geometry(parent: Element, shape: Shape) -> None:
    geometry = SubElement(parent, "geometry")
    if shape.depth is None:
        radius, length = _numbers([shape.width / 2], 6), _numbers([shape.length], 6)
        SubElement(geometry, "cylinder", radius=radius, length=length)
    else:
        SubElement(geometry, "box", size=_numbers([shape.width, shape.depth, shape.length], 6))


def _add_moving_joint(robot: Element, joint: Joint, parent: str, child: str, origin: Array) -> None:
    kind = "revolute" if joint.revolute else "prismatic"
    element = _add_joint(robot, joint.name, kind, parent, child, origin)
    SubElement(element, "axis", xyz="0 0 1")
    lower, upper = (repr(float(limit)) for limit in joint.limits)
    # URDF requires an effort and a velocity, of which a DH table says nothing.
    SubElement(element, "limit", lower=lower, upper=upper, effort="100", velocity="1")


def _add_joint(
    robot: Element, name: str, kind: str, parent: str, child: str, origin: Array
) -> Element:
    element = SubElement(robot, "joint", name=name, type=kind)
    SubElement(element, "parent", link=parent)
    SubElement(element, "child", link=child)
    _add_origin(element, origin, digits=12)
    return element


def _add_origin(parent: Element, pose: Array, digits: int) -> None:
    # Half a turn is written as +π, whichever way the rounding fell.
    rpy = [math.pi if angle < 1e-12 - math.pi else angle for angle in rpy_from_pose(pose)]
    SubElement(parent, "origin", xyz=_numbers(pose[:3, 3], digits), rpy=_numbers(rpy, digits))


def _numbers(values: Iterable[float], digits: int) -> str:
    return " ".join(f"{round(float(value), digits) + 0.0:.15g}" for value in values)
