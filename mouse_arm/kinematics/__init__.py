"""Kinematics of Denavit-Hartenberg arms. The public API is what `__all__` names."""

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.kinematics.path import JointPath, PathError
from mouse_arm.kinematics.result import IKResult, Reason
from mouse_arm.kinematics.singularity import Mobility
from mouse_arm.kinematics.transforms import pose_from_xyz_rpy, rpy_from_pose

__all__ = [
    "Arm",
    "IKResult",
    "Joint",
    "JointPath",
    "Mobility",
    "PathError",
    "Reason",
    "pose_from_xyz_rpy",
    "rpy_from_pose",
]
