"""Links to a rig that need no ROS: the simulator, or devices that this program opens."""
