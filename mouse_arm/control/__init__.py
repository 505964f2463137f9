"""The motion controller, which turns goals into leases."""
