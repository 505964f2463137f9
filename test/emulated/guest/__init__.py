"""What runs inside QEMU. Each scene returns what it saw, and the tests outside judge that."""
