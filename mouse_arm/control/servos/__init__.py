"""Servos turn one motor's readings into leases, in counts and on the device's clock."""
