"""Where the arm is, as last heard."""

import math

from mouse_arm_interfaces import msg
from sensor_msgs.msg import JointState

from mouse_arm.errors import MouseArmError
from mouse_arm.panel.listening import Newest
from mouse_arm.ros.rig_node import RigNode


class ArmState:
    def __init__(self, node: RigNode) -> None:
        self.arm = node.rig.require_arm()
        self.drivetrain = node.rig.require_drivetrain()
        self._calm: dict[str, float] = {}
        self._states = Newest(node, JointState, "joint_states")
        self._counts = Newest(node, msg.Counts, "counts")

    def positions(self) -> dict[str, float] | None:
        """In the rig's order. None unless all have been heard of late."""
        state = self._states.take()
        heard = dict(zip(state.name, state.position, strict=False)) if state else {}
        positions = {name: heard.get(name, math.nan) for name in self.arm.names}
        return positions if all(map(math.isfinite, positions.values())) else None

    def without_noise(self, positions: dict[str, float]) -> dict[str, float]:
        """For fields that one types in, which a potentiometer would otherwise keep changing."""
        for axis in self.drivetrain.axes:
            change = abs(positions[axis.name] - self._calm.get(axis.name, math.inf))
            if change > 2.5 * axis.sensor.noise * abs(axis.sensor.scale):
                self._calm[axis.name] = positions[axis.name]
        return dict(self._calm)

    def require_positions(self) -> dict[str, float]:
        if not (positions := self.positions()):
            raise MouseArmError("The joints' positions do not arrive. Are the rig's nodes up?")
        return positions

    def unreferenced(self) -> list[str]:
        if not (counts := self._counts.take()):
            raise MouseArmError("No counts arrive. Is sensor_driver up?")
        pairs = zip(counts.names, counts.referenced, strict=False)
        return [name for name, referenced in pairs if not referenced]
