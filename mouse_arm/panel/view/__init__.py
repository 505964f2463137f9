"""The 3D view and the controls beside it, on viser."""
