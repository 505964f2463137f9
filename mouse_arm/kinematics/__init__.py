"""Denavit-Hartenberg arms: forward and inverse kinematics, and their URDF."""
