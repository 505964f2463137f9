"""The action and service servers of the nodes."""
