"""sensor_driver: publishes the running totals of a rig's device on `counts`."""

from collections.abc import Callable, Iterator

from mouse_arm_interfaces import msg

from mouse_arm.ros.convert.core import counts_message, stamp_at
from mouse_arm.ros.nodes.wait_for_subscribers import SubscriberWait
from mouse_arm.ros.rig_node import ERROR, OK, WARN, RigNode
from mouse_arm.ros.sources import BUILT_IN, check_hardware, default_rate, open_source
from mouse_arm.ros.startup.claims import claim_topic
from mouse_arm.ros.startup.executables import first_listeners


class SensorDriver(RigNode):
    def __init__(self) -> None:
        super().__init__("sensor_driver")
        self.require_real_time()
        self._claim = claim_topic(self, "counts")
        hardware = self.setting("hardware", "sim", 'Either "sim" or "real"')
        seed = self.setting("seed", 0, "Of the simulator's random variations", (0, 10**9))
        physics = self.setting("physics", BUILT_IN, 'Of a simulated arm: "builtin" or "mujoco"')
        rate = default_rate(self.rig)
        rate = self.setting("rate", rate, "Samples a second on counts", (20.0, 1000.0))
        is_recorded = bool(self.setting("record", "", "A new recording, to wait for the recorder"))
        self._origin = check_hardware(self.rig, hardware, physics=physics)
        self.simulated = hardware == "sim"
        self.device = open_source(self.rig, hardware, seed, physics)
        self.on_sample: Callable[[], None] = lambda: None  # called before each is published
        self._logged: set[str] = set()
        # A ball's pose depends on every sample, so keep them for a subscriber that is late.
        depth = 1000 if is_recorded and not self.rig.arm else 10
        self._publisher = self.create_publisher(msg.Counts, "counts", depth)
        awaited = first_listeners(self.rig, is_recorded) if is_recorded else []
        self._subscribers = SubscriberWait(self, self._publisher, awaited)
        self.every(1 / rate, self._publish)
        self.every(1.0, self._report)
        self.get_logger().info(f"Reading {self.rig.name} from {self._origin}")

    def close(self) -> None:
        self.device.close()

    def _publish(self) -> None:
        counts = self.device.counts()
        self.on_sample()
        if self._subscribers.is_ready():
            stamp = stamp_at(self, self.device.started + counts.time)
            self._publisher.publish(counts_message(counts, stamp))

    def _report(self) -> None:
        problem, notes = self.device.problem, self.device.notes
        warnings = {**notes, problem: problem} if problem else notes
        for topic in warnings.keys() - self._logged:
            self.get_logger().warning(warnings[topic])
        self._logged = set(warnings)
        values = {"hardware": "sim" if self.simulated else "real"}
        self.diagnose(
            [
                self.status("device", ERROR if problem else OK, problem or self._origin, values),
                *(self.status(topic, WARN, note) for topic, note in notes.items()),
            ]
        )


def create_nodes() -> Iterator[RigNode]:
    yield SensorDriver()
