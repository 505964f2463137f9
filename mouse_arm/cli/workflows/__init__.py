"""The longer procedures behind the commands."""
