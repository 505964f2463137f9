"""recorder: writes a rig's topics to a recording."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, TwistWithCovarianceStamped
from mouse_arm_interfaces import msg
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import JointState

from mouse_arm.errors import InputError
from mouse_arm.recording.mcap.open import create_recording, open_recording
from mouse_arm.ros.rig_node import RigNode, backlog
from mouse_arm.ros.sources import BUILT_IN, playback_words, source_words

_DEPTH = 5000  # messages: five seconds at the highest rate, for a disk that stalls
_SAVE_PERIOD = 0.5  # s, for when messages cease
_JOIN_PERIOD = 0.1  # s
_TIMEOUT = 20.0  # s
_DRAIN_TIME = 0.3  # s to record the other nodes' last messages at shutdown


class Recorder(RigNode):
    def __init__(self) -> None:
        super().__init__("recorder")
        path = self.setting("record", "", "The new recording")
        hardware = self.setting("hardware", "sim", 'Either "sim" or "real"')
        physics = self.setting("physics", BUILT_IN, 'Of a simulated arm: "builtin" or "mujoco"')
        played = self.setting("play", "", "The recording that the counts come from, if any")
        if not path:
            raise InputError('parameter "record" must name a new file, such as run.mcap.')
        if played:
            source = playback_words(open_recording(Path(played)))
        else:
            source = source_words(self.rig, hardware, physics)
        self._writer = create_recording(Path(path), self.rig, source)
        topics = self._topics(simulated=hardware == "sim" and not played)
        for topic, kind in topics.items():
            self._record(topic, kind)
        self._awaited = self.resolve_topic_name(next(iter(topics)))
        self._deadline = time.monotonic() + _TIMEOUT
        self.every(_JOIN_PERIOD, self._join)
        self.every(_SAVE_PERIOD, self._writer.save)
        self.get_logger().info(f"Recording to {path}")

    def close(self) -> None:
        try:
            end = time.monotonic() + _DRAIN_TIME
            while time.monotonic() < end:
                self.executor.spin_once(timeout_sec=0.05)
        finally:
            self._writer.close()

    def _topics(self, simulated: bool) -> dict[str, Any]:
        """The topics to record besides `counts`, with their types and the estimate first.

        No command topic is among them, so no player of any kind can move an arm with the file.
        """
        if self.rig.arm:
            topics = {"joint_states": JointState, "outputs": msg.Outputs}
            topics |= {"sim/joint_states": JointState} if simulated else {}
        elif self.rig.ball:
            topics = {"ball/pose": PoseStamped, "ball/twist": TwistWithCovarianceStamped}
        else:
            topics = {"odom": Odometry}
        return topics | {"diagnostics": DiagnosticArray}

    def _join(self) -> None:
        """Subscribe to `counts`, which starts the driver, once the estimator is discovered."""
        is_late = time.monotonic() > self._deadline
        if self._awaited and (is_late or self.count_publishers(self._awaited)):
            self._awaited = ""
            self._record("counts", msg.Counts)

    def _record(self, topic: str, kind: Any) -> None:
        latched = kind is msg.Outputs
        package = kind.__module__.partition(".")[0]
        self._writer.add_topic(f"/{topic}", f"{package}/msg/{kind.__name__}", latched)

        def write(data: bytes) -> None:
            for message in (data, *backlog(subscription)):
                self._writer.add(f"/{topic}", message, self.get_clock().now().nanoseconds)

        durability = DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE
        qos = QoSProfile(depth=_DEPTH, durability=durability)
        subscription = self.create_subscription(kind, topic, write, qos, raw=True)


def create_nodes() -> Iterator[RigNode]:
    yield Recorder()
