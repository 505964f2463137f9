"""Turns the counts of several mouse sensors into the pose of a ball or a floor robot."""
