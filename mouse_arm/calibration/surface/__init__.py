"""Fits the sensor placement of a ball or floor rig to logs of closed loops."""
