"""Fits the geometry of a ball or floor rig to motions that ended where they began."""
