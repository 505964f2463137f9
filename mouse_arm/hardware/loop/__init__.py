"""The real-time loop that polls the pins, and the process that runs it."""
