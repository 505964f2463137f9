"""What a rig file says: the arm or surface, its drivetrain and its pinouts."""
