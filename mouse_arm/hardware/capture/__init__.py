"""Plays a logic-analyser capture as a device."""
