"""From sensor lines and counts to joint states and the motion of a surface."""
