"""The device drivers, with a folder for each type of device."""
