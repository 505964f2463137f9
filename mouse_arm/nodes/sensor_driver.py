"""sensor_driver: publishes the running totals of a rig's device on `counts`."""

from collections.abc import Iterator

from mouse_arm_interfaces import msg

from mouse_arm.nodes.messages import counts_message, stamp_at
from mouse_arm.nodes.runtime import RigNode
from mouse_arm.nodes.sources import check_hardware, open_source


class SensorDriver(RigNode):
    def __init__(self) -> None:
        super().__init__("sensor_driver")
        hardware = self.setting("hardware", "sim", 'Either "sim" or "real"')
        seed = self.setting("seed", 0, "Of the simulator's random variations", (0, 10**9))
        rate = 100.0 if self.rig.arm else 250.0
        rate = self.setting("rate", rate, "Samples a second on counts", (20.0, 1000.0))
        origin = check_hardware(self.rig, hardware)
        self.simulated = hardware == "sim"
        self.device = open_source(self.rig, hardware, seed)
        self._publisher = self.create_publisher(msg.Counts, "counts", 10)
        self.create_timer(1 / rate, self._publish)
        self.get_logger().info(f"Reading {self.rig.name} from {origin}")

    def close(self) -> None:
        self.device.close()

    def _publish(self) -> None:
        counts = self.device.counts()
        stamp = stamp_at(self, self.device.started + counts.time)
        self._publisher.publish(counts_message(counts, stamp))


def create_nodes() -> Iterator[RigNode]:
    yield SensorDriver()
