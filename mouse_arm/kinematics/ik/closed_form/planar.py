"""Closed-form IK of planar chains of up to three joints, with points as complex numbers."""

from cmath import phase, rect
from collections.abc import Sequence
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
            return self._move(self.kinds, point, goal, free, False)
        last = self.joints[2]
        lever = point - last.centre
        position = free.take(last.index, coupled=abs(lever) > ZERO)
        point = last.centre + lever * rect(1.0, last.sense * position)
        placements = self._move(self.kinds[:2], point, goal, free, False)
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
        placements = self._move(self.kinds[:-1], last.centre, goal, free, True)
        for positions, _ in placements:
            left_over = heading
            for index, position in enumerate(positions):
                left_over -= joints[index].sense * position
            positions.append(last.sense * left_over)
        return placements

    def _move(
        self, kinds: str, point: complex, goal: complex, free: Freedoms, coupled: bool
    ) -> list[Placement]:
        """Move `point` to `goal` with the chain's first joints, whose types are `kinds`.

        `coupled` says that a later joint compensates for their rotation.
        """
        joints, placements = self.joints, []
        match kinds:
            case "RR":
                shoulder, elbow = joints[:2]
                upper_arm, forearm = elbow.centre - shoulder.centre, point - elbow.centre
                if abs(forearm) < ZERO:
                    straight, bend = elbow.sense * free.take(elbow.index, coupled), 0.0
                else:
                    straight = phase(upper_arm / forearm)
                    bend = bend_to_span(abs(upper_arm), abs(forearm), abs(goal - shoulder.centre))
                for fold in (straight + bend, straight - bend):
                    hand = elbow.centre + forearm * rect(1.0, fold)
                    angle, miss = _swing(shoulder, hand, goal, free, coupled)
                    placements.append(([angle, elbow.sense * fold], miss))
            case "RP":
                turn, along = joints[0], joints[1].direction
                for travel in slides_to_radius(point - turn.centre, along, abs(goal - turn.centre)):
                    angle, miss = _swing(turn, point + travel * along, goal, free, coupled)
                    placements.append(([angle, travel], miss))
            case "PR":
                along, turn = joints[0].direction, joints[1]
                for travel in slides_to_radius(turn.centre - goal, along, abs(point - turn.centre)):
                    angle, miss = _swing(turn, point, goal - travel * along, free, coupled)
                    placements.append(([travel, angle], miss))
            case "PP":
                way = (goal - point) / joints[0].direction
                slant = joints[1].direction / joints[0].direction
                travel = way.imag / slant.imag
                placements.append(([way.real - travel * slant.real, travel], 0.0))
            case "R":
                angle, miss = _swing(joints[0], point, goal, free, coupled)
                placements.append(([angle], miss))
            case "P":
                way = (goal - point) / joints[0].direction
                placements.append(([way.real], abs(way.imag)))
            case _:
                placements.append(([], abs(goal - point)))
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
