"""Closed-form IK of planar chains of up to three joints, with points as complex numbers."""

from cmath import phase, rect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mouse_arm.kinematics.ik.closed_form.freedoms import Freedoms
from mouse_arm.kinematics.ik.closed_form.geometry import ZERO, bend_to_span, slides_to_radius

# The joints' positions, and the distance by which the point then misses its goal.
Placement: TypeAlias = tuple[list[float], float]


@dataclass(frozen=True, slots=True)
class PlanarJoint:
    """A joint as it lies in the plane when the whole arm is at zero."""

    index: int
    centre: complex = 0j  # of a revolute joint
    sense: float = 0.0  # 1 or -1 for a revolute joint that turns anticlockwise or not; else 0
    direction: complex = 0j  # of a prismatic joint


class PlanarChain:
    """One of the chains R, P, RR, RP, PR and PP, or one of these pairs and then an R."""

    def __init__(self, joints: Sequence[PlanarJoint]) -> None:
        self.joints = tuple(joints)
        self.kinds = "".join("R" if joint.sense else "P" for joint in joints)
        self.turns = "R" in self.kinds

    @property
    def solvable(self) -> bool:
        """Whether the chain is of a supported kind, with no two adjacent joints coincident."""
        for first, second in zip(self.joints, self.joints[1:], strict=False):
            if first.sense and second.sense and abs(first.centre - second.centre) < 1e-9:
                return False
            slides = not (first.sense or second.sense)
            if slides and abs((first.direction / second.direction).imag) < 1e-6:
                return False
        return bool(self.joints) and self.kinds[2:] in ("", "R")

    def place(self, point: complex, goal: complex, free: Freedoms) -> list[Placement]:
        """The joint positions that put a point of the last link on `goal`. A third is free."""
        if len(self.joints) < 3:
            return _PLACERS[self.kinds](self.joints, point, goal, free, False)
        last = self.joints[2]
        lever = point - last.centre
        position = free.take(last.index, coupled=abs(lever) > ZERO)
        point = last.centre + lever * rect(1.0, last.sense * position)
        placements = _PLACERS[self.kinds[:2]](self.joints, point, goal, free, False)
        for positions, _ in placements:
            positions.append(position)
        return placements

    def place_heading(
        self, point: complex, goal: complex, heading: float, free: Freedoms
    ) -> list[Placement]:
        """Like `place`, with the last link rotated by `heading`, which locates the last joint."""
        joints, last, spin = self.joints, self.joints[-1], rect(1.0, heading)
        if self.kinds == "RP":
            turn = joints[0]
            left = ((goal - turn.centre) / spin - (point - turn.centre)) / last.direction
            return [([turn.sense * heading, left.real], abs(left.imag))]

        goal -= (point - last.centre) * spin
        placements = _PLACERS[self.kinds[:-1]](joints, last.centre, goal, free, True)
        for positions, _ in placements:
            left_over = heading
            for index, position in enumerate(positions):
                left_over -= joints[index].sense * position
            positions.append(last.sense * left_over)
        return placements


# Each function below moves `point` to `goal` with the first of `joints`. `coupled` says that a
# later joint compensates for their rotation.
Joints: TypeAlias = tuple[PlanarJoint, ...]


def _stay(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    return [([], abs(goal - point))]


def _slide(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    way = (goal - point) / joints[0].direction
    return [([way.real], abs(way.imag))]


def _turn(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    angle, miss = _swing(joints[0], point, goal, free, coupled)
    return [([angle], miss)]


def _slide_slide(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    way = (goal - point) / joints[0].direction
    slant = joints[1].direction / joints[0].direction
    second = way.imag / slant.imag
    return [([way.real - second * slant.real, second], 0.0)]


def _turn_slide(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    turn, direction = joints[0], joints[1].direction
    placements = []
    for travel in slides_to_radius(point - turn.centre, direction, abs(goal - turn.centre)):
        angle, miss = _swing(turn, point + travel * direction, goal, free, coupled)
        placements.append(([angle, travel], miss))
    return placements


def _slide_turn(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    direction, turn = joints[0].direction, joints[1]
    placements = []
    for travel in slides_to_radius(turn.centre - goal, direction, abs(point - turn.centre)):
        angle, miss = _swing(turn, point, goal - travel * direction, free, coupled)
        placements.append(([travel, angle], miss))
    return placements


def _turn_turn(
    joints: Joints, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> list[Placement]:
    shoulder, elbow = joints[0], joints[1]
    upper_arm, forearm = elbow.centre - shoulder.centre, point - elbow.centre
    if abs(forearm) < ZERO:
        straight, bend = elbow.sense * free.take(elbow.index, coupled), 0.0
    else:
        straight = phase(upper_arm / forearm)
        bend = bend_to_span(abs(upper_arm), abs(forearm), abs(goal - shoulder.centre))
    placements = []
    for fold in (straight + bend, straight - bend):
        hand = elbow.centre + forearm * rect(1.0, fold)
        angle, miss = _swing(shoulder, hand, goal, free, coupled)
        placements.append(([angle, elbow.sense * fold], miss))
    return placements


def _swing(
    turn: PlanarJoint, point: complex, goal: complex, free: Freedoms, coupled: bool
) -> tuple[float, float]:
    """The joint angle that takes a point nearest to its goal, and the remaining distance."""
    point -= turn.centre
    goal -= turn.centre
    radius, wanted = abs(point), abs(goal)
    if radius < ZERO or wanted < ZERO:
        return free.take(turn.index, coupled), radius + wanted
    return turn.sense * phase(goal / point), abs(wanted - radius)


_PLACERS: dict[str, Callable[[Joints, complex, complex, Freedoms, bool], list[Placement]]] = {
    "": _stay,
    "P": _slide,
    "R": _turn,
    "PP": _slide_slide,
    "RP": _turn_slide,
    "PR": _slide_turn,
    "RR": _turn_turn,
}
