"""Starts a rig's node processes, in a ROS domain that is safe to use."""
