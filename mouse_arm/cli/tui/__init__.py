"""The full-screen terminal interface of `menu`."""
