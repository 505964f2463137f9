"""Writes calibration results into rig files."""
