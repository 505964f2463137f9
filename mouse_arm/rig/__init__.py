"""Rig and task files."""
