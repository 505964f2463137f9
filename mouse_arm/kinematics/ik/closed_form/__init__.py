"""Closed-form inverse kinematics for the known arm families."""
