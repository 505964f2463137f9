"""What sits next to the pins: the tight loop, and the driver of each device."""
