"""Calibrates an arm's joints, with a person who watches and measures."""
