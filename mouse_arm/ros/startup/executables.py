"""Which processes a rig needs. The launch file and `mouse-arm up` both start this list."""

from collections.abc import Mapping

from mouse_arm.rig.load import Rig

NO_SIM_TIME = (
    "use_sim_time is not supported: the devices, the simulator and the player run in real time, "
    "and none follows /clock. Set use_sim_time to false for mouse_arm's nodes."
)

_ON_REQUEST = {"record": "recorder", "panel": "panel"}  # by their parameters


def executables(rig: Rig, parameters: Mapping[str, object] | None = None) -> list[str]:
    """The names of the executables that a rig needs, given its nodes' parameters.

    `hardware` hosts both sensor_driver and relay_actuator, since one process owns a device. With
    the parameter `play` nothing is started that could drive a motor.
    """
    given = parameters or {}
    driver = "player" if given.get("play") else "sensor_driver"
    asked_for = [name for key, name in _ON_REQUEST.items() if given.get(key)]
    if rig.arm is None:
        return [driver, "ball_fusion", *asked_for]
    if driver == "player" or not rig.require_drivetrain().has_motors:
        return [driver, "joint_state_estimator", "ik_solver", *asked_for]
    return ["hardware", "joint_state_estimator", "ik_solver", "motion_controller", *asked_for]


def first_listeners(rig: Rig, is_recorded: bool) -> list[str]:
    """The nodes that must receive the first counts, for a replay to end where the run did."""
    estimator = "joint_state_estimator" if rig.arm else "ball_fusion"
    return [estimator, "recorder"] if is_recorded else [estimator]
