"""The ROS 2 layer: thin nodes round the logic, which itself imports no ROS."""
