"""From the counts of several mouse sensors to the motion of a ball or a floor robot."""
