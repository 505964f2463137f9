"""Recordings: MCAP files of a rig's topics, with the rig inside."""
