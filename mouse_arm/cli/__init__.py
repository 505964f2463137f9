"""The mouse-arm command."""
