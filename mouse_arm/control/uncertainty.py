"""The warning in a result whose joints are less certain than their tolerances."""

from collections.abc import Iterator, Mapping

from mouse_arm.hardware.pinout import Xor
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.sensing.joints import JointState

_ROUNDING = 1e-3  # counts: the default tolerance is just under one


def uncertainty_warning(axis: Axis, joint: JointState) -> str:
    """What to tell of a referenced joint whose uncertainty is past its tolerance, or else ""."""
    if not joint.referenced or joint.lost <= axis.sensor.tolerance_at(joint.noise) + _ROUNDING:
        return ""
    distance = axis.joint.dimension.show(axis.uncertainty(joint.lost, joint.referenced), 3)
    if isinstance(axis.sensor.channel.input, Xor):
        advice = (
            "An XOR gate hides which way a joint moves as it rings or is pushed. Home it again, "
            'and wire A and B with "type: quadrature".'
        )
    else:
        advice = "Its sensor may have lost counts. Home it again, and run mouse-arm doctor."
    return f'"{axis.name}" may be up to {distance} off, which is past its tolerance. {advice}'


def uncertainty_warnings(drivetrain: Drivetrain, joints: Mapping[str, JointState]) -> Iterator[str]:
    for axis in drivetrain.axes:
        if axis.name in joints and (warning := uncertainty_warning(axis, joints[axis.name])):
            yield warning
