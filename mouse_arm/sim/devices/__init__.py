"""The simulated far side of each type of device."""
