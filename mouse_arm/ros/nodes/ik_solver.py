"""`ik_solver`: the `solve_ik` and `solve_fk` services."""

import math
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np
from geometry_msgs.msg import Point, Pose, Quaternion
from mouse_arm_interfaces.srv import SolveFK, SolveIK
from numpy.typing import ArrayLike
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState
from transforms3d.quaternions import mat2quat, quat2mat

from mouse_arm.errors import InputError
from mouse_arm.kinematics.argument_checks import check_finite
from mouse_arm.kinematics.result import IKResult, limits_warning
from mouse_arm.kinematics.target import ORIENTATION_TOLERANCE, POSITION_TOLERANCE
from mouse_arm.kinematics.transforms import Array
from mouse_arm.ros.rig_node import RigNode


class IKSolver(RigNode):
    def __init__(self) -> None:
        super().__init__("ik_solver")
        self._arm = self.rig.require_arm()
        self._names = list(self._arm.names)
        self._base = self.frame("base_link")
        self._sensed: dict[str, float] = {}
        # A best-effort subscription also matches reliable publishers.
        self.create_subscription(JointState, "joint_states", self._store, qos_profile_sensor_data)
        self.create_service(SolveIK, "solve_ik", self._solve_ik)
        self.create_service(SolveFK, "solve_fk", self._solve_fk)
        if find_spec("moveit_msgs"):
            from mouse_arm.ros.servers.get_position_ik import PositionIKService

            PositionIKService(self, self._solve_ik, self._default_seed)

    def _default_seed(self) -> dict[str, float]:
        return {it.name: self._sensed.get(it.name, it.clamp(0.0)) for it in self._arm.joints}

    def _store(self, state: JointState) -> None:
        for name, position in zip(state.name, state.position, strict=False):
            if name in self._names and math.isfinite(position):
                self._sensed[name] = position

    def _solve_ik(self, request: SolveIK.Request, response: SolveIK.Response) -> SolveIK.Response:
        try:
            found = self._find(request)
        except InputError as error:
            response.reason, response.message = SolveIK.Response.INVALID_REQUEST, str(error)
            return response
        response.success = bool(found)
        response.reason, response.message = int(found.reason), found.message
        for q in found.solutions:
            response.solutions.append(JointState(name=self._names, position=q.tolist()))
        if found.nearest is not None:
            response.nearest = found.nearest.tolist()
        return response

    def _find(self, request: SolveIK.Request) -> IKResult:
        frame = request.target.header.frame_id
        if frame not in ("", self._base):
            raise InputError(f'The frame "{frame}" is unknown. Give the target in "{self._base}".')
        target, approach, pitch = _read_target(request.target.pose, request.constraint)
        seed = request.seed or list(self._default_seed().values())
        return self._arm.ik(
            target,
            seed,
            approach=approach,
            pitch=pitch,
            position_tolerance=request.position_tolerance or POSITION_TOLERANCE,
            orientation_tolerance=request.orientation_tolerance or ORIENTATION_TOLERANCE,
            nearest=request.want_nearest,
        )

    def _solve_fk(self, request: SolveFK.Request, response: SolveFK.Response) -> SolveFK.Response:
        try:
            q = request.positions or self._current_positions()
            pose = self._arm.fk(q)
        except InputError as error:
            response.message = str(error)
            return response
        response.success = True
        response.message = limits_warning(self._arm.joints, q)
        response.pose.header.frame_id = self._base
        response.pose.header.stamp = self.get_clock().now().to_msg()
        response.pose.pose = _pose_message(pose)
        return response

    def _current_positions(self) -> list[float]:
        for name in self._names:
            if name not in self._sensed:
                raise InputError(f'"{name}" has not been on joint_states yet. Give the positions.')
        return [self._sensed[name] for name in self._names]


def _read_target(pose: Pose, constraint: int) -> tuple[ArrayLike, Array | None, float | None]:
    """The target, approach and pitch for `Arm.ik`."""
    position = (pose.position.x, pose.position.y, pose.position.z)
    if constraint == SolveIK.Request.POSITION:
        return position, None, None
    if constraint > SolveIK.Request.POSITION_AND_PITCH:
        raise InputError(f"The constraint {constraint} is unknown. Give one from 0 to 3.")

    rotation = _read_rotation(pose.orientation)
    if constraint == SolveIK.Request.POSITION_AND_APPROACH:
        return position, rotation[:, 2], None
    if constraint == SolveIK.Request.POSITION_AND_PITCH:
        return position, None, math.atan2(rotation[2, 2], math.hypot(*rotation[:2, 2]))
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = rotation, position
    return matrix, None, None


def _read_rotation(orientation: Quaternion) -> Array:
    quaternion = (orientation.w, orientation.x, orientation.y, orientation.z)
    check_finite(quaternion, "quaternion")
    if math.hypot(*quaternion) < 1e-6:
        raise InputError("The quaternion is zero. Give an orientation, or ask for POSITION only.")
    return np.asarray(quat2mat(quaternion))


def _pose_message(pose: Array) -> Pose:
    x, y, z = pose[:3, 3].tolist()
    qw, qx, qy, qz = mat2quat(pose[:3, :3]).tolist()
    return Pose(position=Point(x=x, y=y, z=z), orientation=Quaternion(x=qx, y=qy, z=qz, w=qw))


def create_nodes() -> Iterator[RigNode]:
    yield IKSolver()
