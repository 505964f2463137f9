"""The three messages of the control loop: counts, leases and commands."""
