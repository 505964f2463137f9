"""The supervisor, which runs beside the device and watches the arm whoever commands it."""
