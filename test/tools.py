"""For tests that need a program which a user may not have."""

import os


def require(present, packages):
    """Skip without it, naming its Debian packages. In CI, fail."""
    if not present:
        import pytest  # here, since benchmarks use the emulators without it

        give_up = pytest.fail if os.environ.get("MOUSE_ARM_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up(f"needs: sudo apt install {packages}")
