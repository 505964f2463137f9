"""Links to a rig through its running ROS nodes."""
