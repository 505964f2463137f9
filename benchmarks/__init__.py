"""Long runs and timings. Each has a `main` that prints figures, and is true if they are met."""
