"""Markers and view configurations for RViz."""
