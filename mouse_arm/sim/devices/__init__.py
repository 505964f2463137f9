"""The simulated hardware behind each type of device's driver."""
