"""Estimates each link's centre of mass and inertia from its mass and the DH table."""

from dataclasses import dataclass

import numpy as np

from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.transforms import Array

GRAVITY = 9.81  # m/s², along −z of `base_link`
_THICKNESS = 0.01  # of the arm's size: a rod's radius of gyration about its own axis


@dataclass(frozen=True)
class Inertia:
    """A link's mass properties, in its own frame: that of its joint, after the joint's motion."""

    mass: float  # kg
    centre: Array  # m
    tensor: Array  # 3×3, in kg·m² about the centre


def link_inertias(arm: Arm) -> list[Inertia]:
    """The inertia of the link that each joint moves. The last includes the payload, at the tool.

    A link is a uniform rod that runs along its joint's axis and then straight out to the next
    joint, or to the tool. A link whose mass is not given weighs nothing.
    """
    inertias = []
    for joint, link in zip(arm.joints, arm.chain.links[1:], strict=True):
        end = link[:3, 3]
        corner = np.array([0.0, 0.0, end[2]])
        along, out = abs(end[2]), float(np.hypot(*end[:2]))
        share = along / (along + out) if out else 1.0
        rods = [(joint.mass * share, np.zeros(3), corner), (joint.mass * (1 - share), corner, end)]
        if joint is arm.joints[-1]:
            rods.append((arm.payload, end, end))
        inertias.append(_combine(rods, _THICKNESS * arm.chain.size))
    return inertias


def _combine(rods: list[tuple[float, Array, Array]], thickness: float) -> Inertia:
    """The inertia of rods, each given as its mass and its two ends."""
    total = sum(mass for mass, _, _ in rods)
    if not total:
        return Inertia(0.0, np.zeros(3), np.zeros((3, 3)))
    centre = np.sum([mass * (start + end) / 2 for mass, start, end in rods], axis=0) / total
    second_moment = np.eye(3) * total * thickness**2 / 2
    for mass, start, end in rods:
        offset, span = (start + end) / 2 - centre, end - start
        second_moment += mass * (np.outer(offset, offset) + np.outer(span, span) / 12)
    return Inertia(total, centre, np.trace(second_moment) * np.eye(3) - second_moment)
