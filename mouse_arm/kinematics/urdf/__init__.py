"""Writes an arm as URDF."""
