"""Which processes a rig needs. The launch file and `mouse-arm up` both start this list."""

from mouse_arm.devices.sigrok import open_capture
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.rig.reader import Rig
from mouse_arm.rig.wiring import CaptureFile


def executables(rig: Rig) -> list[str]:
    """`hardware` hosts both sensor_driver and relay_actuator, since one process owns a device."""
    if rig.arm is None:
        return ["sensor_driver", "ball_fusion"]
    if not rig.arm_wiring().has_motors:
        return ["sensor_driver", "joint_state_estimator", "ik_solver"]
    return ["hardware", "joint_state_estimator", "ik_solver", "motion_controller"]


def check_hardware(rig: Rig, hardware: str) -> str:
    """Refuse hardware that cannot be had; else say in words where the counts will come from."""
    if hardware not in ("sim", "real"):
        raise InputError(f'hardware is "sim" or "real", not "{hardware}".')
    if hardware == "real":
        raise MouseArmError(
            'This release has no driver for real devices, so nothing was started. Use "sim".'
        )
    if rig.wiring and isinstance(file := rig.wiring.device, CaptureFile):
        capture = open_capture(file.path)
        for channel in file.channels:
            capture.bit(channel)
        return f"the recording {file.path.name}"
    if rig.arm and not rig.wiring:
        return "simulated hardware, with assumed relay drives"
    return "simulated hardware"
