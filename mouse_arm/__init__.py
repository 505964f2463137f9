"""Optical mouse sensors as robot feedback. The public API is what `__all__` names."""

from typing import TYPE_CHECKING

from mouse_arm.errors import InputError, MouseArmError

if TYPE_CHECKING:
    from mouse_arm.rig.load import load_rig

__version__ = "0.1.0"
__all__ = ["InputError", "MouseArmError", "load_rig"]


def __getattr__(name: str) -> object:
    # On demand, so that our programs can take over Ctrl-C before numpy starts to load.
    if name == "load_rig":
        from mouse_arm.rig.load import load_rig

        return load_rig
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
