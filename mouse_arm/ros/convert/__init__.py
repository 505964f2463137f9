"""Converts between the package's dataclasses and ROS messages."""
