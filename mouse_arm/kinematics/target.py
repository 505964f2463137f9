"""The target of inverse kinematics: a position, and a constraint on the orientation."""

from typing import Final, NamedTuple

from mouse_arm.kinematics.vectors import Vector

# The constraints, numbered as in SolveIK.srv. Plain integers, so that they can be compiled.
POSE: Final = 0
POSITION: Final = 1
APPROACH: Final = 2
PITCH: Final = 3

POSITION_TOLERANCE: Final = 1e-4
ORIENTATION_TOLERANCE: Final = 1e-3

_UNSET: Vector = (0.0, 0.0, 0.0)


class Target(NamedTuple):
    """A position and the tool's axes, in `base_link`.

    APPROACH uses only `z_axis`, PITCH only that axis's elevation, and POSITION no axis.
    """

    constraint: int
    position: Vector
    x_axis: Vector = _UNSET
    y_axis: Vector = _UNSET
    z_axis: Vector = _UNSET
