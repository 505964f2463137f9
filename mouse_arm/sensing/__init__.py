"""Turns sensor lines into counts, and counts into joint positions."""
