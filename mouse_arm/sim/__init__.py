"""The simulator. It imitates the hardware, so the real drivers run on it."""
