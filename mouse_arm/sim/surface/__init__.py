"""A simulated ball or floor robot."""
