"""The simulated mechanics, motors and sensors of an arm."""
