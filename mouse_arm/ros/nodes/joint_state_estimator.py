"""joint_state_estimator: turns `counts` into `joint_states`."""

from collections.abc import Iterator

from diagnostic_msgs.msg import DiagnosticStatus
from mouse_arm_interfaces import msg
from sensor_msgs.msg import JointState

from mouse_arm.control.uncertainty import uncertainty_warning
from mouse_arm.errors import MouseArmError
from mouse_arm.rig.drivetrain import Axis
from mouse_arm.ros.convert.core import read_counts
from mouse_arm.ros.rig_node import ERROR, OK, WARN, RigNode
from mouse_arm.ros.rviz.arm_markers import TrailMarker


class JointStateEstimator(RigNode):
    def __init__(self) -> None:
        super().__init__("joint_state_estimator")
        self._axes = self.rig.require_drivetrain().axes
        self._estimator = self.rig.require_drivetrain().estimator()
        self._trail = TrailMarker(self)
        self._has_counts = False  # since the last report
        self._publisher = self.create_publisher(JointState, "joint_states", 10)
        self.create_subscription(msg.Counts, "counts", self._estimate, 10)
        self.every(1.0, self._report)

    def _estimate(self, counts: msg.Counts) -> None:
        try:
            if not self._estimator.update(read_counts(counts)):
                return
        except MouseArmError as error:
            self.get_logger().error(str(error), throttle_duration_sec=10)
            return
        self._has_counts = True
        joints = self._estimator.joints
        self._publisher.publish(
            JointState(
                header=counts.header,
                name=list(joints),
                position=[joint.position for joint in joints.values()],
                velocity=[joint.velocity for joint in joints.values()],
            )
        )
        self._trail.add(counts.device_time, joints)

    def _report(self) -> None:
        self.diagnose(self._health(axis) for axis in self._axes)
        self._has_counts = False

    def _health(self, axis: Axis) -> DiagnosticStatus:
        name = axis.name
        if not self._has_counts:
            return self.status(name, ERROR, "No counts arrive")
        joint = self._estimator.joints[name]
        if not joint.referenced:
            return self.status(name, WARN, "Unreferenced: home it")
        values = {"lost": joint.lost, "uncertainty": axis.uncertainty(joint.lost, True)}
        if axis.sensor.absolute:
            values["noise"] = round(joint.noise, 1)
        if joint.lost:
            text = f"Position in doubt, by up to {joint.lost} counts"
            warning = uncertainty_warning(axis, joint)
            return self.status(name, WARN, f"{text}. {warning}" if warning else text, values)
        return self.status(name, OK, "Counting", values)


def create_nodes() -> Iterator[RigNode]:
    yield JointStateEstimator()
