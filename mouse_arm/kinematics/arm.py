"""A serial arm, described by its Denavit-Hartenberg table."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mouse_arm.errors import InputError
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.joint import Joint
from mouse_arm.kinematics.numeric import Miss
from mouse_arm.kinematics.result import IKResult
from mouse_arm.kinematics.solver import Solver
from mouse_arm.kinematics.target import (
    ORIENTATION_TOLERANCE,
    POSITION_TOLERANCE,
    as_array,
    check_finite,
    read_target,
)
from mouse_arm.kinematics.transforms import Array, pose_from_xyz_rpy

__all__ = ["Arm", "Joint"]


@dataclass(frozen=True)
class Arm:
    """A chain of joints from `base_link` to `tool0`. All is in SI, and in `base_link`."""

    joints: tuple[Joint, ...]
    modified: bool = False  # Craig's convention
    tool_xyz: tuple[float, float, float] = (0.0, 0.0, 0.0)
    tool_rpy: tuple[float, float, float] = (0.0, 0.0, 0.0)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(joint.name for joint in self.joints)

    @cached_property
    def chain(self) -> Chain:
        return Chain(self.joints, self.modified, pose_from_xyz_rpy(self.tool_xyz, self.tool_rpy))

    def fk(self, q: ArrayLike) -> Array:
        """The 4×4 pose of the tool, inside the limits or not. (N, n) gives (N, 4, 4)."""
        return self.chain.pose(self._read_joint_vectors(q))

    def ik(
        self,
        target: ArrayLike,
        seed: ArrayLike | None = None,
        *,
        approach: ArrayLike | None = None,
        pitch: float | None = None,
        position_tolerance: float = POSITION_TOLERANCE,
        orientation_tolerance: float = ORIENTATION_TOLERANCE,
    ) -> IKResult:
        """The joint vectors inside the limits that reach a 4×4 pose or a position.

        With a position, `approach` also fixes the tool's z axis, or `pitch` that axis's elevation.
        Solutions come nearest to `seed` first. Raises `InputError` only for a malformed request.
        """
        if not (0 < position_tolerance < math.inf and 0 < orientation_tolerance < math.inf):
            raise InputError("A tolerance must be a finite number above 0.")
        goal = read_target(target, approach, pitch)
        tolerance = Miss(position_tolerance, orientation_tolerance)
        return self._solver.solve(goal, self._read_seed(seed), tolerance)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.chain)

    @cached_property
    def _home(self) -> list[float]:
        return [float(joint.clamp(0.0)) for joint in self.joints]

    def _read_seed(self, seed: ArrayLike | None) -> list[float]:
        if seed is None:
            return self._home
        array = as_array(seed, "seed")
        if array.shape != (len(self.joints),):
            raise self._wrong_length("seed", array)
        positions: list[float] = array.tolist()
        check_finite(positions, "seed")
        return positions

    def _read_joint_vectors(self, q: ArrayLike) -> Array:
        array = as_array(q, "joint vector")
        if array.shape[-1:] != (len(self.joints),):
            raise self._wrong_length("joint vector", array)
        check_finite([np.abs(array).max(initial=0.0)], "joint vector")
        return array

    def _wrong_length(self, what: str, array: Array) -> InputError:
        given = f"length {array.size}" if array.ndim < 2 else f"shape {array.shape}"
        return InputError(
            f"The {what} has {given}, but the arm has {len(self.joints)} joints. "
            f"Give a position for each of: {', '.join(self.names)}."
        )
