"""Motors and sensors, simulated behind the device interfaces."""
