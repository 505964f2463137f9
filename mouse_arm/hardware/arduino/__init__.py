"""The host's side of an Arduino with our firmware. docs/serial-protocol.md has the bytes."""
