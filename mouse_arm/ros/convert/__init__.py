"""Converts between our dataclasses and ROS messages."""
