"""Recognises the arms that have a closed-form IK, from where their joint axes lie.

All share one structure: a chain of joints that works in a plane, which a waist may swing round or
a cross slide may shift sideways, and perhaps a last joint that rolls about an axis in that plane.

    articulated   waist, RR or RRR        SCARA       cross slide, RR or RRR
    polar         waist, RP or RPR        Cartesian   cross slide, PP or PPR
    cylindrical   waist, PP or PPR        gantry      PP or PPR
"""

from dataclasses import dataclass

import numpy as np

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.closed_form.planar import PlanarChain, PlanarJoint
from mouse_arm.kinematics.transforms import Array, inverse

_ALIGNMENT = 1e-12  # rad; the tolerance within which axes count as parallel or perpendicular

_WITH_WAIST = {"RR": "articulated", "RP": "polar", "PP": "cylindrical"}
_WITH_CROSS_SLIDE = {"RR": "SCARA", "RP": "cylindrical", "PP": "Cartesian"}


@dataclass(frozen=True)
class ArmFamily:
    """An arm's structure at its zero configuration. Roles are joint indices, None if absent."""

    plane: Array  # a pose in base_link: z is the plane's normal, and y is the waist's axis
    planar: PlanarChain
    waist: int | None
    cross_slide: int | None
    roll: int | None
    frames: list[Array]  # each joint's, then the tool's, in `plane`

    @property
    def name(self) -> str:
        pair = self.planar.kinds[:2]
        if self.waist is not None:
            return _WITH_WAIST.get(pair, "other")
        if self.cross_slide is not None:
            return _WITH_CROSS_SLIDE.get(pair, "other")
        return "gantry" if pair == "PP" else "planar"


def find_family(chain: Chain) -> ArmFamily | None:
    count = len(chain.joints)
    frames = chain.frames(np.zeros(count))
    first_turn = int(chain.revolute.argmax())
    waists = [None, first_turn] if chain.revolute.any() else [None]
    choices = [(waist, None) for waist in waists] + [(waist, count - 1) for waist in waists[::-1]]
    for waist, roll in choices:
        for plane in _planes(frames, waist):
            local = [inverse(plane) @ frame for frame in frames]
            if family := _assign_parts(chain, plane, local, waist, roll):
                return family
    return None


def _planes(frames: list[Array], waist: int | None) -> list[Array]:
    """The candidate arm planes: normal to a joint's axis, or containing two adjacent axes."""
    axes = [frame[:3, 2] for frame in frames[:-1]]
    normals = [*axes, *np.cross(axes[:-1], axes[1:])] if axes[1:] else [frames[0][:3, 0], *axes]
    planes = []
    for normal in normals:
        if np.linalg.norm(normal) < 1e-6:
            continue
        normal = normal / np.linalg.norm(normal)
        plane = np.eye(4)
        if waist is None:
            up = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
            up /= np.linalg.norm(up)
        else:
            up, plane[:3, 3] = axes[waist], frames[waist][:3, 3]
        if abs(up @ normal) < _ALIGNMENT:
            plane[:3, :3] = np.column_stack([np.cross(up, normal), up, normal])
            planes.append(plane)
    return planes


def _assign_parts(
    chain: Chain, plane: Array, frames: list[Array], waist: int | None, roll: int | None
) -> ArmFamily | None:
    planar, cross_slide = [], None
    for index, joint in enumerate(chain.joints):
        (x, y, z), origin = frames[index][:3, 2].tolist(), frames[index][:2, 3].tolist()
        in_plane, square_to_plane = abs(z) < _ALIGNMENT, abs(complex(x, y)) < _ALIGNMENT
        if index == waist:
            continue
        if waist is not None and index < waist and abs(complex(x, z)) > _ALIGNMENT:
            return None  # only a slide along the waist's axis could as well come after it
        if index == roll:
            if not (joint.revolute and in_plane):
                return None
        elif joint.revolute and square_to_plane:
            planar.append(PlanarJoint(index, centre=complex(*origin), sense=float(round(z))))
        elif not joint.revolute and in_plane:
            planar.append(PlanarJoint(index, direction=complex(x, y)))
        elif not joint.revolute and square_to_plane and waist is None and cross_slide is None:
            cross_slide = index
        else:
            return None
    planar_chain = PlanarChain(planar)
    if not planar_chain.solvable or (roll is not None and roll == waist):
        return None
    return ArmFamily(plane, planar_chain, waist, cross_slide, roll, frames)
