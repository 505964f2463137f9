"""The Python API, through which `run`, `demo`, the menu and the panel drive a rig too."""
