"""An arm as URDF, from `base_link` through `flange` to `tool0`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Protocol
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.kinematics.inertia import Inertia, link_inertias
from mouse_arm.kinematics.transforms import Array, inverse, rpy_from_pose
from mouse_arm.kinematics.urdf.collision import collision_shapes
from mouse_arm.kinematics.urdf.shapes import COLOURS, Shape, link_shapes

# URDF requires an effort and a velocity, and physics engines a mass. These stand in for unknowns.
_PLACEHOLDER_EFFORT, _PLACEHOLDER_VELOCITY, _PLACEHOLDER_MASS = 100.0, 1.0, 0.1


class Rating(Protocol):
    """What a joint's motor can do, in SI. A value of 0 is unknown."""

    @property
    def stall_torque(self) -> float: ...

    @property
    def speed(self) -> float: ...


def arm_urdf(
    arm: Arm, name: str, frame_prefix: str = "", motors: Mapping[str, Rating] | None = None
) -> str:
    """The URDF of an arm, with shapes and inertials. Joints keep their names and zeros."""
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
    elements = [SubElement(robot, "link", name=link) for link in links]
    _add_inertials(elements[1:], arm)
    drawn = link_shapes(chain)
    for role, shapes in (("visual", drawn), ("collision", collision_shapes(chain, drawn))):
        for element, frame, of_link in zip(elements, frames, shapes, strict=True):
            _add_shapes(element, role, inverse(frame), of_link)
    SubElement(robot, "link", name=flange)
    SubElement(robot, "link", name=tool)

    for index, joint in enumerate(arm.joints):
        kind = "revolute" if joint.revolute else "prismatic"
        parent, child = links[index : index + 2]
        element = _add_joint(robot, joint.name, kind, parent, child, chain.links[index])
        SubElement(element, "axis", xyz="0 0 1")
        _add_limit(element, joint, (motors or {}).get(joint.name))
    # No joint of a rig can have a hyphen in its name, so these two are never taken.
    to_flange = chain.links[-1] @ inverse(chain.tool)
    _add_joint(robot, f"{names[-3]}-flange", "fixed", links[-1], flange, to_flange)
    _add_joint(robot, "flange-tool0", "fixed", flange, tool, chain.tool)

    ElementTree.indent(robot)
    return f'<?xml version="1.0"?>\n{ElementTree.tostring(robot, encoding="unicode")}\n'


def _link_name(joint: str) -> str:
    """The name of a joint's child link: NAME_link, unless that would be a second `base_link`."""
    return "base_link_1" if joint == "base" else f"{joint}_link"


def _add_inertials(links: list[Element], arm: Arm) -> None:
    joints = tuple(replace(joint, mass=joint.mass or _PLACEHOLDER_MASS) for joint in arm.joints)
    inertias = link_inertias(replace(arm, joints=joints))
    for link, joint, inertia in zip(links, arm.joints, inertias, strict=True):
        if not joint.mass:
            link.append(ElementTree.Comment(" The rig gives no mass. This is a placeholder. "))
        _add_inertial(link, inertia)


def _add_inertial(link: Element, inertia: Inertia) -> None:
    inertial = SubElement(link, "inertial")
    SubElement(inertial, "origin", xyz=_numbers(inertia.centre, 9), rpy="0 0 0")
    SubElement(inertial, "mass", value=f"{inertia.mass:.9g}")
    digits = 9 - math.floor(math.log10(np.trace(inertia.tensor)))
    moments = {
        f"i{'xyz'[row]}{'xyz'[column]}": _numbers([inertia.tensor[row, column]], digits)
        for row, column in zip(*np.triu_indices(3), strict=True)
    }
    SubElement(inertial, "inertia", moments)


def _add_shapes(link: Element, role: str, from_base: Array, shapes: list[Shape]) -> None:
    for number, shape in enumerate(shapes, 1):
        # MuJoCo warns of collision shapes that share a name.
        name = shape.part if role == "visual" else f"{link.get('name')}-{shape.part}-{number}"
        element = SubElement(link, role, name=name)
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


def _add_limit(element: Element, joint: Joint, motor: Rating | None) -> None:
    lower, upper = (repr(float(limit)) for limit in joint.limits)
    effort, velocity = (motor.stall_torque, motor.speed) if motor else (0.0, 0.0)
    if not effort:
        unknown = "effort is a placeholder" if velocity else "effort and velocity are placeholders"
        element.append(ElementTree.Comment(f" The {unknown}. "))
    SubElement(
        element,
        "limit",
        lower=lower,
        upper=upper,
        effort=f"{effort or _PLACEHOLDER_EFFORT:.9g}",
        velocity=f"{velocity or _PLACEHOLDER_VELOCITY:.9g}",
    )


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
