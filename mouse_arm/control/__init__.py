"""Closing the loop: servos, goals and tasks."""
