"""Follows a ball or a floor robot through the topics of ball_fusion."""

from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, TwistWithCovarianceStamped
from mouse_arm_interfaces import msg
from nav_msgs.msg import Odometry
from rclpy.node import Node
from std_srvs.srv import Trigger

from mouse_arm import interrupts
from mouse_arm.rig.load import Rig
from mouse_arm.robot.motion import Motion
from mouse_arm.robot.remote.rig_client import RigClient
from mouse_arm.ros.client import JOIN_TIMEOUT
from mouse_arm.ros.convert.core import seconds
from mouse_arm.ros.convert.surface import read_pose

_DOUBTS = ("In doubt", "Not known")  # how ball_fusion's status of the motion may begin


class RosSurfaceLink:
    """Call `connect` first. Only the newest message of each topic is kept."""

    def __init__(self, rig: Rig, node: Node, check: Callable[[], None] = interrupts.check) -> None:
        self._client = RigClient(rig, node, check)
        self._check = check
        self._placement = rig.require_placement()
        self._pose: Any = None
        self._twist: Any = None
        self._clock_start = 0.0  # the ROS time at which the device's clock read 0
        self._reset = node.create_client(Trigger, "reset_pose")
        if rig.ball:
            node.create_subscription(PoseStamped, "ball/pose", self._on_pose, 1)
            node.create_subscription(TwistWithCovarianceStamped, "ball/twist", self._on_twist, 1)
        else:
            node.create_subscription(Odometry, "odom", self._on_odometry, 1)

    def connect(self, timeout: float = JOIN_TIMEOUT) -> None:
        self._client.join({"ball_fusion": self._reset.service_is_ready}, timeout)
        counts = self._client.fresh_message(msg.Counts, "counts")
        self._clock_start = seconds(counts.header.stamp) - counts.device_time

    def next_motion(self) -> Motion:
        self._check()  # also when a slow reader never has to wait
        self._client.catch_up()
        self._client.spin_until(self._is_paired, "ball_fusion")
        pose, twist, self._pose = self._pose, self._twist.twist.twist, None
        if isinstance(pose, Odometry):
            velocity = twist.linear.x, twist.linear.y, twist.angular.z
        else:
            velocity = twist.angular.x, twist.angular.y, twist.angular.z
        time = seconds(pose.header.stamp) - self._clock_start
        doubtful = self._client.troubles.get("motion", "").startswith(_DOUBTS)
        return Motion.of(self._placement, time, np.array(velocity), read_pose(pose), doubtful)

    def reset(self) -> None:
        self._client.answer(self._reset.call_async(Trigger.Request()), "reset_pose")
        self._client.catch_up()
        self._pose = None

    def close(self) -> None:
        """The nodes run on for other clients."""

    def _is_paired(self) -> bool:
        return bool(self._pose and self._twist and self._pose.header == self._twist.header)

    def _on_pose(self, pose: PoseStamped) -> None:
        self._pose = pose

    def _on_twist(self, twist: TwistWithCovarianceStamped) -> None:
        self._twist = twist

    def _on_odometry(self, odometry: Odometry) -> None:
        self._pose = self._twist = odometry
