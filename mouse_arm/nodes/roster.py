"""Which processes a rig needs. The launch file and `mouse-arm up` both start this list."""

from mouse_arm.rig.reader import Rig


def executables(rig: Rig) -> list[str]:
    """`hardware` hosts both sensor_driver and relay_actuator, since one process owns a device."""
    if rig.arm is None:
        return ["sensor_driver", "ball_fusion"]
    if not rig.arm_wiring().has_motors:
        return ["sensor_driver", "joint_state_estimator", "ik_solver"]
    return ["hardware", "joint_state_estimator", "ik_solver", "motion_controller"]
