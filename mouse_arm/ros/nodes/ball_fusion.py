"""ball_fusion: turns `counts` into `ball/twist` and `ball/pose`, or into `odom`."""

from collections.abc import Callable, Iterator

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Pose, PoseStamped, TwistWithCovarianceStamped
from mouse_arm_interfaces import msg
from nav_msgs.msg import Odometry
from rclpy.time import Time
from std_msgs.msg import Header
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from mouse_arm.errors import InputError, suggest
from mouse_arm.ros.convert import surface
from mouse_arm.ros.convert.core import LATCHED, read_counts
from mouse_arm.ros.rig_node import ERROR, OK, WARN, RigNode, backlog
from mouse_arm.ros.rviz.surface_markers import placement_markers
from mouse_arm.surface.fusion import METHODS
from mouse_arm.surface.health.monitor import Verdict
from mouse_arm.surface.live import Estimate, LiveTracker, Pacer
from mouse_arm.surface.poses import PLANAR_POSES

_SILENCE = "No counts arrive"
_DEPTH = 1000  # a second of counts at the highest rate


class BallFusion(RigNode):
    def __init__(self) -> None:
        super().__init__("ball_fusion")
        self._placement = self.rig.require_placement()
        method = self.setting("method", METHODS[0], f"One of {', '.join(METHODS)}")
        if method not in METHODS:
            raise InputError(f'parameter "method" cannot be "{method}". {suggest(method, METHODS)}')
        rate = self.setting("fusion_rate", 250.0, "The most estimates a second", (1.0, 1000.0))
        self._base = self.frame(self.setting("base_frame", "base_link", "The sensors' frame"))
        self._odom = self.frame(self.setting("odom_frame", "odom", "A floor robot's start"))
        wants_tf = self.setting("publish_tf", False, "Also publish the pose as a transform")

        self._tracker = LiveTracker(self._placement, method)
        self._pacer = Pacer(rate)
        self._skipped: msg.Counts | None = None
        self._input_problem = _SILENCE  # since the last report
        self._has_warned_of_mismatch = False
        if self.rig.ball:
            self._twists = self.create_publisher(TwistWithCovarianceStamped, "ball/twist", 10)
            self._poses = self.create_publisher(PoseStamped, "ball/pose", 10)
        else:
            self._poses = self.create_publisher(Odometry, "odom", 10)
        self._send_transform = self._transform_output() if wants_tf else None
        self._markers = self.create_publisher(MarkerArray, "markers", LATCHED)
        self._subscription = self.create_subscription(msg.Counts, "counts", self._receive, _DEPTH)
        self.create_service(Trigger, "reset_pose", self._reset)
        self.every(1.0, self._tick)
        self._show_sensors()

    def _publish(self, stamp: Time, estimate: Estimate) -> None:
        header = Header(stamp=stamp.to_msg(), frame_id=self._base if self.rig.ball else self._odom)
        if self.rig.ball:
            self._twists.publish(surface.ball_twist(header, estimate))
            message = surface.ball_pose(header, estimate)
            child, pose = self.frame("ball"), message.pose
        else:
            covariance = PLANAR_POSES.covariance(estimate.pose, self._tracker.drift)
            message = surface.odometry(header, self._base, estimate, covariance)
            child, pose = self._base, message.pose.pose
        self._poses.publish(message)
        if self._send_transform:
            self._send_transform(header, child, pose)

    def _transform_output(self) -> Callable[[Header, str, Pose], None] | None:
        try:
            from tf2_msgs.msg import TFMessage
        except ModuleNotFoundError:
            self.get_logger().warning("tf2_msgs is not installed, so no transform is published")
            return None
        publisher = self.create_publisher(TFMessage, "/tf", 100)

        def send(header: Header, child: str, pose: Pose) -> None:
            transform = surface.transform(header, child, pose)
            publisher.publish(TFMessage(transforms=[transform]))

        return send

    def _receive(self, first: msg.Counts) -> None:
        due = []
        for counts in (first, *backlog(self._subscription)):
            if self._skipped and self._skipped.epoch != counts.epoch:
                due.append(self._skipped)
            # Counts are totals, so skipping some loses nothing.
            if self._pacer.is_due(counts.epoch, counts.device_time):
                due.append(counts)
                self._skipped = None
            else:
                self._skipped = counts
        if due:
            self._fuse(due)

    def _fuse_skipped(self) -> None:
        skipped, self._skipped = self._skipped, None
        if skipped:
            self._fuse([skipped])

    def _fuse(self, due: list[msg.Counts]) -> None:
        """Integrate all these counts into the pose, and publish only the newest estimate."""
        before = self._tracker.verdict
        try:
            for counts in due:
                self._tracker.add(read_counts(counts))
        except InputError as error:
            self._input_problem = str(error)
            self.get_logger().error(str(error), throttle_duration_sec=10)
            return
        self._input_problem = ""
        if estimate := self._tracker.fuse():
            age = round((counts.device_time - estimate.time) * 1e9)
            sampled = Time.from_msg(counts.header.stamp).nanoseconds
            self._publish(Time(nanoseconds=max(0, sampled - age)), estimate)
        verdict = self._tracker.verdict
        if verdict.faults != before.faults:
            self._show_sensors()
        if _findings(verdict) != _findings(before):
            self._report()
        if self._tracker.mismatch and not self._has_warned_of_mismatch:
            self._has_warned_of_mismatch = True
            self.get_logger().warning(self._tracker.mismatch.warning)
            self._report()

    def _reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._fuse_skipped()
        self._tracker.reset()
        response.success, response.message = True, "The present pose is now the start."
        return response

    def _tick(self) -> None:
        if self._input_problem == _SILENCE:
            self._fuse_skipped()  # the last of a stream that has ended
        self._report()
        self._input_problem = _SILENCE

    def _report(self) -> None:
        statuses = [self._motion_status(), self._calibration_status()]
        for index, name in enumerate(self._placement.names):
            if self._input_problem:
                level, message = ERROR, self._input_problem
            elif fault := self._tracker.verdict.faults.get(index):
                level, message = WARN, f"Left out: {fault.value}"
            else:
                level, message = OK, "No fault found"
            statuses.append(self.status(f"sensor {name}", level, message))
        self.diagnose(statuses)

    def _motion_status(self) -> DiagnosticStatus:
        verdict, unseen = self._tracker.verdict, self._tracker.unseen_time
        if self._input_problem:
            level, message = ERROR, self._input_problem
        elif verdict.problem:
            level, message = ERROR, f"Not known: {verdict.problem}"
        elif verdict.doubt:
            level, message = WARN, f"In doubt: {verdict.doubt}"
        elif unseen:
            level, message = WARN, "Tracking, but the pose lacks some motion until reset_pose"
        else:
            level, message = OK, "Tracking"
        values = {
            "sensors_used": verdict.used.sum(),
            "unseen_seconds": f"{unseen:.3f}",
            "doubtful_seconds": f"{self._tracker.doubtful_time:.3f}",
        }
        return self.status("motion", level, message, values)

    def _calibration_status(self) -> DiagnosticStatus:
        if mismatch := self._tracker.mismatch:
            values = {"sensor": mismatch.sensor, "ratio": f"{mismatch.ratio:.3f}"}
            return self.status("calibration", WARN, mismatch.warning, values)
        return self.status("calibration", OK, "No steady disagreement found")

    def _show_sensors(self) -> None:
        faults = self._tracker.verdict.faults
        self._markers.publish(placement_markers(self._placement, self._base, faults))


def _findings(verdict: Verdict) -> tuple[object, ...]:
    return verdict.faults, verdict.problem, verdict.doubt


def create_nodes() -> Iterator[RigNode]:
    yield BallFusion()
