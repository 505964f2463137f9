"""Recordings and count logs. Reading or writing one needs no ROS."""
