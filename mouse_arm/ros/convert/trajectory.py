"""Converts trajectories to and from trajectory_msgs."""

from itertools import zip_longest

from builtin_interfaces.msg import Duration
from rclpy.clock import Clock
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from mouse_arm.control.trajectory import Trajectory
from mouse_arm.ros.convert.core import seconds


def read_trajectory(message: JointTrajectory, clock: Clock) -> Trajectory:
    """Convert a JointTrajectory message. A header stamp of 0 means to start at once."""
    stamp = seconds(message.header.stamp)
    return Trajectory(
        message.joint_names,
        [seconds(point.time_from_start) for point in message.points],
        [point.positions for point in message.points],
        [point.velocities for point in message.points],
        stamp - clock.now().nanoseconds * 1e-9 if stamp else 0.0,
    )


def trajectory_message(trajectory: Trajectory) -> JointTrajectory:
    """A JointTrajectory message that starts at once."""
    message = JointTrajectory(joint_names=list(trajectory.names))
    rows = zip_longest(trajectory.times, trajectory.positions, trajectory.velocities)
    for time, positions, velocities in rows:
        sec, nanosec = divmod(round(time * 1e9), 10**9)
        point = JointTrajectoryPoint(positions=positions, velocities=velocities or [])
        point.time_from_start = Duration(sec=sec, nanosec=nanosec)
        message.points.append(point)
    return message
