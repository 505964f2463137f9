"""Converts a ball's or a floor robot's estimate to and from standard ROS messages."""

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import Pose, PoseStamped, TransformStamped, TwistWithCovarianceStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Header

from mouse_arm.surface.live import UNMEASURED, Estimate
from mouse_arm.surface.placement import Array

# Of x, y, z, roll, pitch and yaw: the three that each surface measures.
_BALL = np.ix_([3, 4, 5], [3, 4, 5])
_PLANE = np.ix_([0, 1, 5], [0, 1, 5])

_LEAST = 1e-9  # a filter cannot take a variance of 0


def ball_twist(header: Header, estimate: Estimate) -> TwistWithCovarianceStamped:
    message = TwistWithCovarianceStamped(header=header)
    angular = message.twist.twist.angular
    angular.x, angular.y, angular.z = estimate.velocity.tolist()
    message.twist.covariance = _covariance(_BALL, estimate.covariance)
    return message


def ball_pose(header: Header, estimate: Estimate) -> PoseStamped:
    message = PoseStamped(header=header)
    turn = message.pose.orientation
    turn.x, turn.y, turn.z, turn.w = estimate.pose.tolist()
    return message


def odometry(header: Header, child: str, estimate: Estimate, pose_covariance: Array) -> Odometry:
    message = Odometry(header=header, child_frame_id=child)
    pose, twist = message.pose.pose, message.twist.twist
    pose.position.x, pose.position.y, yaw = estimate.pose.tolist()
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    twist.linear.x, twist.linear.y, twist.angular.z = estimate.velocity.tolist()
    message.pose.covariance = _covariance(_PLANE, pose_covariance)
    message.twist.covariance = _covariance(_PLANE, estimate.covariance)
    return message


def transform(header: Header, child: str, pose: Pose) -> TransformStamped:
    message = TransformStamped(header=header, child_frame_id=child)
    message.transform.translation.x = pose.position.x
    message.transform.translation.y = pose.position.y
    message.transform.rotation = pose.orientation
    return message


def read_pose(message: PoseStamped | Odometry) -> Array:
    """A message's pose, as a ball's quaternion (x, y, z, w) or a robot's x, y and yaw."""
    if isinstance(message, PoseStamped):
        turn = message.pose.orientation
        return np.array([turn.x, turn.y, turn.z, turn.w])
    place, turn = message.pose.pose.position, message.pose.pose.orientation
    return np.array([place.x, place.y, 2 * math.atan2(turn.z, turn.w)])


def _covariance(measured: Any, covariance: Array) -> Array:
    full = np.eye(6) * UNMEASURED
    full[measured] = covariance + np.eye(3) * _LEAST
    return full.ravel()
