"""What watches the arm from beside its device, whoever commands it."""
