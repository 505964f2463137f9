"""USB mice, through the evdev kernel driver."""
