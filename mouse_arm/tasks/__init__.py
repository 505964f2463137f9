"""Loads, plans and runs task files."""
