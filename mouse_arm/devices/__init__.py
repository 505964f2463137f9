"""What sits next to the pins: the tight loop, the parallel port and captures."""
