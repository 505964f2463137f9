"""Inverse kinematics: the solver, its numeric search and its branches."""
