"""Every IK branch of an arm in an `ArmFamily`, without regard to its joint limits.

The waist is solved first, since it sets the arm's plane. The target's orientation then gives the
heading of the last link in that plane, and the planar chain does the rest.
"""

from cmath import phase, rect
from math import atan2, hypot
from typing import TypeAlias

import numpy as np

from mouse_arm.kinematics.ik.closed_form.family import ArmFamily
from mouse_arm.kinematics.ik.closed_form.freedoms import Freedoms
from mouse_arm.kinematics.ik.closed_form.geometry import ZERO, half_chord, turns_to_offset
from mouse_arm.kinematics.target import APPROACH, PITCH, POSE, POSITION, Target
from mouse_arm.kinematics.transforms import Array, inverse
from mouse_arm.kinematics.vectors import Vector, combined

# A joint vector, and the distance and the angle by which it misses the target.
Candidate: TypeAlias = tuple[list[float], float, float]

# A vector in the frame `ArmFamily.plane`: its in-plane part, and its part along the normal.
Split: TypeAlias = tuple[complex, float]

_ORIGIN: Split = (0j, 0.0)


class ClosedForm:
    def __init__(self, family: ArmFamily) -> None:
        self._planar, self._waist, self._roll = family.planar, family.waist, family.roll
        self._cross_slide = family.cross_slide
        if family.cross_slide is not None:
            self._cross_sense = float(family.frames[family.cross_slide][2, 2].round())
        from_base = inverse(family.plane)
        self._base_axes = tuple(_split(from_base[:3, column]) for column in range(4))
        self._up = self._base_axes[2]
        self._waist_is_tilted = family.waist is not None and abs(_round_waist(self._up)) > ZERO

        # The wrist is the point of the roll axis that is nearest to the tool, and the pointer is
        # that axis's direction: no roll moves either. Without a roll, the tool's own point and any
        # direction in the plane will do.
        tool = family.frames[-1]
        wrist, pointer = tool[:3, 3], np.array([1.0, 0.0, 0.0])
        if family.roll is not None:
            origin, pointer = family.frames[family.roll][:3, 3], family.frames[family.roll][:3, 2]
            wrist = origin + pointer * ((wrist - origin) @ pointer)
        self._wrist, self._pointer = _split(wrist), _split(pointer)[0]
        self._tip, self._approach = _split(tool[:3, 3]), _split(tool[:3, 2])
        self._wrist_in_tool = ((wrist - tool[:3, 3]) @ tool[:3, :3]).tolist()
        self._pointer_in_tool = (pointer @ tool[:3, :3]).tolist()
        self._normal_in_tool = tool[2, :3].tolist()

        self._tip_off_axis = self._round_pointer(_split(tool[:3, 3] - wrist))
        self._roll_moves_tip = abs(self._tip_off_axis) > ZERO
        askew = abs(self._round_pointer(self._approach)) > ZERO
        self._roll_moves_approach = askew and family.roll is not None

    def candidates(self, target: Target, free: Freedoms) -> list[Candidate]:
        """One candidate for each branch, in a fixed order. Coincident branches are repeated.

        The list is empty where the equations do not decouple: for a pitch on a tilted waist, and
        for some directions of a tool that is set askew, or off centre, on a roll.
        """
        position = self._local(target.position, 1.0)
        if target.constraint == POSE:
            return self._for_pose(position, target, free)
        if target.constraint == PITCH and self._waist_is_tilted:
            return []
        aim = self._local(target.z_axis, 0.0)
        candidates = []
        for waist, roll in self._waists_and_rolls(target.constraint, position, aim, free):
            tip, approach = self._rolled(roll)
            goal = _in_rotated_plane(position, waist)
            for heading, angle in self._headings(target, approach, _in_rotated_plane(aim, waist)):
                candidates += self._complete(tip, goal, waist, heading, roll, angle, free)
        return candidates

    def _local(self, vector: Vector, weight: float) -> Split:
        """A point (weight 1) or a direction (weight 0) of `base_link`, in the plane's frame."""
        x, y, z = vector
        (x_flat, x_side), (y_flat, y_side), (z_flat, z_side), (flat, side) = self._base_axes
        return (
            x_flat * x + y_flat * y + z_flat * z + flat * weight,
            x_side * x + y_side * y + z_side * z + side * weight,
        )

    def _for_pose(self, position: Split, target: Target, free: Freedoms) -> list[Candidate]:
        _, _, x, y, z = target
        normal = self._local(combined(x, y, z, *self._normal_in_tool), 0.0)
        pointer = self._local(combined(x, y, z, *self._pointer_in_tool), 0.0)
        if self._roll_moves_tip:
            flat, side = self._local(combined(x, y, z, *self._wrist_in_tool), 0.0)
            position = position[0] + flat, position[1] + side

        waists: tuple[float, ...]
        if self._waist is None:
            waists = (0.0,)
        elif self._roll is None:
            waists = (phase(_round_waist(normal)),)
        else:
            waists = self._waists(self._wrist, position, (self._pointer, 0.0), pointer, free, True)

        candidates = []
        for waist in waists:
            pointer_flat, pointer_side = _in_rotated_plane(pointer, waist)
            normal_flat, normal_side = _in_rotated_plane(normal, waist)
            heading = phase(pointer_flat / self._pointer) if self._planar.turns else 0.0
            turned = self._pointer * rect(1.0, heading)
            deviation = pointer_flat / turned
            angle = atan2(hypot(deviation.imag, pointer_side), deviation.real)
            roll = atan2(-(normal_flat / turned).imag, normal_side)
            if self._roll is None:
                angle = hypot(angle, roll)
            goal = _in_rotated_plane(position, waist)
            candidates += self._complete(self._wrist, goal, waist, heading, roll, angle, free)
        return candidates

    def _waists_and_rolls(
        self, constraint: int, position: Split, aim: Split, free: Freedoms
    ) -> list[tuple[float, float]]:
        """The (waist, roll) angles. The roll is free unless it sets an out-of-plane component."""
        skewed = self._roll_moves_approach and constraint != POSITION
        if skewed and constraint == APPROACH and (self._waist is None or not self._roll_moves_tip):
            return [
                (waist, roll)
                for waist in self._waists(self._tip, position, _ORIGIN, _ORIGIN, free, True)
                for roll in turns_to_offset(
                    self._round_pointer(self._approach), _in_rotated_plane(aim, waist)[1]
                )
            ]
        if self._roll_sets_side(constraint, aim):
            return [
                (waist, roll)
                for waist in self._waists(_ORIGIN, _ORIGIN, self._approach, aim, free)
                for roll in turns_to_offset(
                    self._tip_off_axis, _in_rotated_plane(position, waist)[1] - self._wrist[1]
                )
            ]
        # With no turn to spare for the direction, the roll is not free: all four joints share it.
        no_spare_turn = self._planar.turns and len(self._planar.joints) < 3
        if skewed or (constraint != POSITION and self._roll_moves_tip and no_spare_turn):
            return []
        roll = 0.0 if self._roll is None else free.take(self._roll, self._roll_moves_tip)
        tip, approach = self._rolled(roll)
        if constraint != APPROACH:
            approach = aim = _ORIGIN
        return [(waist, roll) for waist in self._waists(tip, position, approach, aim, free)]

    def _roll_sets_side(self, constraint: int, aim: Split) -> bool:
        """Whether the plane is fixed already, so that only the roll can move the tip out of it."""
        if not self._roll_moves_tip or self._cross_slide is not None:
            return False
        if self._waist is None:
            return True
        aim_is_fixed = constraint == APPROACH and not self._roll_moves_approach
        return aim_is_fixed and abs(_round_waist(aim)) > 1e-6

    def _waists(
        self,
        point: Split,
        goal: Split,
        direction: Split,
        aim: Split,
        free: Freedoms,
        coupled: bool = False,
    ) -> tuple[float, ...]:
        """The waist angles at which the planar chain takes `point` to `goal`, `direction` to `aim`.

        The planar chain keeps the out-of-plane component of both. Each gives an equation for the
        waist, and the better conditioned one is used.
        """
        if self._waist is None:
            return (0.0,)
        level_aim = _round_waist(aim)
        if not self._planar.turns and abs(level_direction := _round_waist(direction)) > 1e-6:
            return (phase(level_aim / level_direction),)
        level, side = _round_waist(goal), point[1]
        if _sensitivity(level_aim, direction[1]) > _sensitivity(level, side):
            level, side = level_aim, direction[1]
        if abs(level) < ZERO:
            return (free.take(self._waist, coupled),) * 2
        return turns_to_offset(level.conjugate(), side)

    def _headings(
        self, target: Target, approach: Split, aim: Split
    ) -> list[tuple[float | None, float]]:
        """Each last-link heading that suits the target (None: any), with its angle error."""
        if target.constraint == POSITION:
            return [(None, 0.0)]
        flat, side = approach
        steerable = self._planar.turns and abs(flat) > ZERO
        if target.constraint == APPROACH:
            if not steerable:
                return [(None, _angle_between(approach, aim))]
            heading = phase(aim[0] / flat)
            return [(heading, _angle_between((flat * rect(1.0, heading), side), aim))]

        level, _, height = target.z_axis
        tilt, up = atan2(level, height), self._up
        if not steerable or abs(up[0]) < ZERO:
            return [(None, abs(_angle_between(approach, up) - tilt))]
        return [
            (heading, abs(_angle_between((flat * rect(1.0, heading), side), up) - tilt))
            for heading in turns_to_offset(flat * up[0].conjugate(), height - side * up[1])
        ]

    def _complete(
        self,
        point: Split,
        goal: Split,
        waist: float,
        heading: float | None,
        roll: float,
        angle: float,
        free: Freedoms,
    ) -> list[Candidate]:
        """Solve the planar chain and the cross slide, and assemble the joint vectors."""
        if heading is None or not self._planar.turns:
            placements = self._planar.place(point[0], goal[0], free)
        else:
            placements = self._planar.place_heading(point[0], goal[0], heading, free)
        aside = goal[1] - point[1]
        candidates = []
        for q, miss in placements:
            if self._waist is not None:
                q.insert(self._waist, waist)
            if self._cross_slide is None:
                miss = hypot(miss, aside)
            else:
                q.insert(self._cross_slide, self._cross_sense * aside)
            if self._roll is not None:
                q.append(roll)
            candidates.append((q, miss, angle))
        return candidates

    def _rolled(self, roll: float) -> tuple[Split, Split]:
        """The tip and the approach axis, with the roll at this angle and all else at zero."""
        tip, approach = self._tip, self._approach
        if self._roll is not None:
            change = rect(1.0, roll) - 1.0
            tip = self._shifted_round_pointer(tip, self._tip_off_axis * change)
            approach = self._shifted_round_pointer(approach, self._round_pointer(approach) * change)
        return tip, approach

    def _round_pointer(self, vector: Split) -> complex:
        """A vector's component normal to the roll axis, which a roll turns anticlockwise."""
        return complex(vector[1], -(vector[0] / self._pointer).imag)

    def _shifted_round_pointer(self, vector: Split, shift: complex) -> Split:
        return vector[0] - 1j * self._pointer * shift.imag, vector[1] + shift.real


def _split(vector: Array) -> Split:
    return complex(vector[0], vector[1]), float(vector[2])


def _round_waist(vector: Split) -> complex:
    """A vector's component normal to the waist's axis, which the waist turns anticlockwise."""
    return complex(vector[1], vector[0].real)


def _in_rotated_plane(vector: Split, waist: float) -> Split:
    """A vector in the plane's frame after the waist has rotated the plane by `waist` radians."""
    if not waist:
        return vector
    flat, side = vector
    level = complex(side, flat.real) * rect(1.0, -waist)
    return complex(level.imag, flat.imag), level.real


def _sensitivity(level: complex, side: float) -> float:
    """How fast the out-of-plane part changes with the waist. At a tangent, longer vectors win."""
    return half_chord(abs(level), side) + 1e-3 * abs(level)


def _angle_between(first: Split, second: Split) -> float:
    apart = hypot(abs(first[0] - second[0]), first[1] - second[1])
    together = hypot(abs(first[0] + second[0]), first[1] + second[1])
    return 2.0 * atan2(apart, together)
