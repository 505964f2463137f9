"""Optical mouse sensors as robot feedback. The public API is what `__all__` names."""

from importlib import import_module
from typing import TYPE_CHECKING

from mouse_arm.errors import InputError, MouseArmError

__all__ = [
    "Ending",
    "InputError",
    "Motion",
    "MotionError",
    "MotionLog",
    "MouseArmError",
    "MujocoPlant",
    "Outcome",
    "Plant",
    "Robot",
    "connect",
    "load_rig",
    "track",
]

if TYPE_CHECKING:
    from mouse_arm.control.goal import Ending, MotionError, Outcome
    from mouse_arm.rig.load import load_rig
    from mouse_arm.robot.api import Robot
    from mouse_arm.robot.connection import connect
    from mouse_arm.robot.motion import Motion, MotionLog, track
    from mouse_arm.sim.arm.mujoco_plant import MujocoPlant
    from mouse_arm.sim.arm.plant import Plant

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("mouse_arm.files").package_version()
        # On demand, so that our programs can take over Ctrl-C before numpy starts to load.
        modules = (
            "control.goal",
            "rig.load",
            "robot.motion",
            "robot.connection",
            "sim.arm.mujoco_plant",
        )
        for module in modules if name in __all__ else ():
            if found := getattr(import_module(f"mouse_arm.{module}"), name, None):
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
