"""The built-in plant: motors, gears, springs and the weight of the links."""
