"""Clients of a rig's running nodes."""
