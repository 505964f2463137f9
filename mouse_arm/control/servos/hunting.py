"""The fault of a servo that does not come to rest on its target."""

from mouse_arm.control.goal import ArmFault
from mouse_arm.rig.drivetrain import Axis

MOST_TRIES = 20  # for one target


def hunting(axis: Axis, error: float) -> ArmFault:
    miss = axis.joint.dimension.show(abs(error) * axis.sensor.scale, 3)
    return ArmFault(
        f'"{axis.name}" hunts round its target, and is still {miss} off after {MOST_TRIES} tries. '
        "Look for a sticky relay, play or a loose sensor, or calibrate its motor"
    )
