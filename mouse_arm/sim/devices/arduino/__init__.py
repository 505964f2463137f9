"""A simulated Arduino: the Python tight loop behind the frame codec."""
