"""A serial arm, described by its Denavit-Hartenberg table."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mouse_arm.errors import InputError
from mouse_arm.kinematics.argument_checks import (
    as_array,
    read_joint_vector,
    read_joint_vectors,
    read_number,
    read_target,
    read_targets,
)
from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.numeric import DEFAULT_TOLERANCE, PoseError
from mouse_arm.kinematics.ik.solver import Solver
from mouse_arm.kinematics.joint import Joint
from mouse_arm.kinematics.path import JointPath, plan_path
from mouse_arm.kinematics.result import IKResult
from mouse_arm.kinematics.singularity import (
    Mobility,
    SingularityGauge,
    cylindrical_jacobian,
    natural_gauge,
)
from mouse_arm.kinematics.target import ORIENTATION_TOLERANCE, POSITION_TOLERANCE
from mouse_arm.kinematics.tool_configuration import solve_tool_configuration, tool_configuration
from mouse_arm.kinematics.transforms import Array, pose_from_xyz_rpy

__all__ = ["Arm", "Joint"]


@dataclass(frozen=True)
class Arm:
    """A serial chain from `base_link` to `tool0`. Quantities are in SI, and in `base_link`."""

    joints: tuple[Joint, ...]
    modified: bool = False  # Craig's convention
    tool_xyz: tuple[float, float, float] = (0.0, 0.0, 0.0)
    tool_rpy: tuple[float, float, float] = (0.0, 0.0, 0.0)
    payload: float = 0.0  # kg, at the tool

    def __post_init__(self) -> None:
        if not self.joints:
            raise InputError("An arm needs at least one joint.")
        for name, values in (("tool_xyz", self.tool_xyz), ("tool_rpy", self.tool_rpy)):
            array = as_array(values, name)
            if array.shape != (3,) or not np.isfinite(array).all():
                raise InputError(f"The {name} is {values}. Give three finite numbers.")
        if not 0 <= self.payload < math.inf:
            raise InputError(f"The payload is {self.payload}. Give 0 kg or more.")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(joint.name for joint in self.joints)

    @cached_property
    def chain(self) -> Chain:
        return Chain(self.joints, self.modified, pose_from_xyz_rpy(self.tool_xyz, self.tool_rpy))

    @property
    def family(self) -> str:
        """One of cylindrical, articulated, SCARA, polar, Cartesian, gantry, planar and other."""
        family = self._solver.family
        return family.name if family else "other"

    @property
    def has_closed_form(self) -> bool:
        return self._solver.family is not None

    def fk(self, q: ArrayLike) -> Array:
        """The tool's 4×4 pose in `base_link`, ignoring the limits. (N, n) gives (N, 4, 4)."""
        return self.chain.pose(read_joint_vectors(self.joints, q))

    def ik(
        self,
        target: ArrayLike,
        seed: ArrayLike | None = None,
        *,
        approach: ArrayLike | None = None,
        pitch: float | None = None,
        position_tolerance: float = POSITION_TOLERANCE,
        orientation_tolerance: float = ORIENTATION_TOLERANCE,
        nearest: bool = False,
    ) -> IKResult:
        """The joint vectors inside the limits that reach a 4×4 pose or a position in `base_link`.

        With a position, `approach` also fixes the tool's z axis, or `pitch` that axis's elevation
        in radians. Solutions come nearest to `seed` first. If there is none, `nearest` asks for the
        joint vector that comes closest. Raises `InputError` only for a malformed request.
        """
        goal = read_target(target, approach, pitch)
        tolerance = _read_tolerance(position_tolerance, orientation_tolerance)
        return self._solver.solve(goal, self._read_seed(seed), tolerance, nearest)

    def path(
        self,
        start: ArrayLike,
        targets: ArrayLike,
        speed: float,
        *,
        step: float = 0.1,
        approach: ArrayLike | None = None,
        pitch: float | None = None,
    ) -> JointPath:
        """Straight tool lines at `speed` m/s, from the joint vector `start` and on its branch.

        `targets` is one target as for `ik`, or a list of them. Samples are at most `step` seconds
        apart. Raises `PathError`, with the place, where a line meets a limit or a singularity.
        """
        q = read_joint_vector(self.joints, start, "start")
        corners = read_targets(targets, approach, pitch)
        speed, step = read_number(speed, "speed"), read_number(step, "time step")
        return plan_path(self.chain, self._solver, q, corners, speed, step)

    def tool_configuration(self, q: ArrayLike) -> Array:
        """The vector [position; exp(last joint / π) · approach axis]. (N, n) gives (N, 6)."""
        return tool_configuration(self.chain, read_joint_vectors(self.joints, q))

    def ik_tool_configuration(
        self,
        w: ArrayLike,
        seed: ArrayLike | None = None,
        *,
        position_tolerance: float = POSITION_TOLERANCE,
        orientation_tolerance: float = ORIENTATION_TOLERANCE,
    ) -> IKResult:
        """Inverse kinematics for a vector `w` from `tool_configuration`; otherwise like `ik`."""
        vector, start = as_array(w, "tool configuration"), self._read_seed(seed)
        tolerance = _read_tolerance(position_tolerance, orientation_tolerance)
        return solve_tool_configuration(self.chain, self.modified, vector, start, tolerance)

    def jacobian(self, q: ArrayLike, *, cylindrical: bool = False) -> Array:
        """The 6 × n geometric Jacobian in `base_link`, linear rows first. Takes batches.

        The rows lie along x, y and z, or with `cylindrical` along the radius, the azimuth and z.
        """
        array = read_joint_vectors(self.joints, q)
        return (
            cylindrical_jacobian(self.chain, array) if cylindrical else self.chain.jacobian(array)
        )

    def mobility(self, q: ArrayLike) -> Mobility:
        """The Jacobian's rank and singularity margin, over the arm's own degrees of freedom."""
        return self._gauge.mobility(np.array(read_joint_vector(self.joints, q, "joint vector")))

    @cached_property
    def _gauge(self) -> SingularityGauge:
        return natural_gauge(self.chain)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self.chain)

    @cached_property
    def _home(self) -> list[float]:
        return [float(joint.clamp(0.0)) for joint in self.joints]

    def _read_seed(self, seed: ArrayLike | None) -> list[float]:
        return self._home if seed is None else read_joint_vector(self.joints, seed, "seed")


def _read_tolerance(distance: float, angle: float) -> PoseError:
    if distance is POSITION_TOLERANCE and angle is ORIENTATION_TOLERANCE:
        return DEFAULT_TOLERANCE
    distance, angle = read_number(distance, "tolerance"), read_number(angle, "tolerance")
    if not (0 < distance < math.inf and 0 < angle < math.inf):
        raise InputError("A tolerance must be a finite number above 0.")
    return PoseError(distance, angle)
