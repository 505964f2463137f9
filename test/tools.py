"""For tests that need a program which a user may not have."""

import os
from importlib.util import find_spec


def require(present, packages, installer="sudo apt install"):
    """Skip without it, naming its packages. In CI, fail."""
    if not present:
        import pytest  # here, since benchmarks use the emulators without it

        give_up = pytest.fail if os.environ.get("MOUSE_ARM_REQUIRE_TOOLS") == "1" else pytest.skip
        give_up(f"needs: {installer} {packages}")


def require_mujoco():
    require(find_spec("mujoco"), "--editable '.[physics]'", "pip install")
    import mujoco

    return mujoco
