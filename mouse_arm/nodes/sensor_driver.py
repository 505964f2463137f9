"""sensor_driver: publishes the running totals of a rig's device on `counts`."""

from collections.abc import Iterator

from mouse_arm_interfaces import msg

from mouse_arm.devices.capture_player import CapturePlayer
from mouse_arm.devices.clocked import Clocked, CountSource, VirtualDevice
from mouse_arm.nodes.messages import counts_message, stamp_at
from mouse_arm.nodes.roster import check_hardware
from mouse_arm.nodes.runtime import RigNode
from mouse_arm.rig.reader import Rig
from mouse_arm.rig.wiring import CaptureFile
from mouse_arm.sim.arm import SimulatedArm
from mouse_arm.sim.surface import SimulatedSurface


class SensorDriver(RigNode):
    """Silent until it is given a device with `attach`."""

    def __init__(self) -> None:
        super().__init__("sensor_driver")
        hardware = self.setting("hardware", "sim", 'Either "sim" or "real"')
        self.seed = self.setting("seed", 0, "Of the simulator's random variations", (0, 10**9))
        rate = 100.0 if self.rig.arm else 250.0
        self._rate = self.setting("rate", rate, "Samples a second on counts", (20.0, 1000.0))
        self._origin = check_hardware(self.rig, hardware)
        self._publisher = self.create_publisher(msg.Counts, "counts", 10)

    def attach(self, source: CountSource) -> None:
        self.create_timer(1 / self._rate, lambda: self._publish(source))
        self.get_logger().info(f"Reading {self.rig.name} from {self._origin}")

    def _publish(self, source: CountSource) -> None:
        counts = source.counts()
        stamp = stamp_at(self, source.started + counts.time)
        self._publisher.publish(counts_message(counts, stamp))


def _open_device(rig: Rig, seed: int) -> VirtualDevice:
    if rig.arm is None:
        return SimulatedSurface(rig, seed)
    wiring = rig.arm_wiring()
    if isinstance(wiring.device, CaptureFile):
        return CapturePlayer(wiring, wiring.device)
    return SimulatedArm(wiring, seed)


def create_nodes() -> Iterator[RigNode]:
    driver = SensorDriver()
    driver.attach(Clocked(_open_device(driver.rig, driver.seed)))
    yield driver
