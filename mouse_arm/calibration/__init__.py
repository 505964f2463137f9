"""Measures a rig as it was built."""
