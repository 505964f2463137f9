"""A reader for each section of a rig file."""
