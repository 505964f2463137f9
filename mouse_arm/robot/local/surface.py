"""Tracks a ball or a floor robot without ROS, on the simulator or on real devices."""

import time
from collections.abc import Callable
from functools import partial

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.real_time import VirtualDevice
from mouse_arm.messages.counts import Counts
from mouse_arm.rig.load import Rig
from mouse_arm.robot.local.worker import Worker
from mouse_arm.robot.motion import Motion
from mouse_arm.ros.sources import open_source
from mouse_arm.surface.live import LiveTracker
from mouse_arm.surface.placement import SensorPlacement

PERIOD = 0.004  # s between estimates, as ball_fusion has it
_PATIENCE = 10.0  # s without an estimate, as through the nodes


class _Tracking:
    def __init__(self, placement: SensorPlacement) -> None:
        self._placement = placement
        self._tracker = LiveTracker(placement)
        self._newest: Motion | None = None

    def add(self, counts: Counts) -> None:
        self._tracker.add(counts)
        if it := self._tracker.fuse():
            doubtful = bool(self._tracker.verdict.problem or self._tracker.verdict.doubt)
            self._newest = Motion.of(self._placement, it.time, it.velocity, it.pose, doubtful)

    def take(self) -> Motion | None:
        """The newest estimate, once. Older ones are not kept, but their motion is in its pose."""
        newest, self._newest = self._newest, None
        return newest

    def reset(self) -> None:
        self._tracker.reset()
        self._newest = None


class SimulatedSurfaceLink(_Tracking):
    """The simulator, in virtual time, which passes only while estimates are read."""

    def __init__(self, placement: SensorPlacement, device: VirtualDevice) -> None:
        super().__init__(placement)
        self._device = device
        self._samples = 0

    def next_motion(self) -> Motion:
        return _await_motion(self._sample)

    def _sample(self) -> Motion | None:
        interrupts.check()
        self._device.advance(self._samples * PERIOD)
        self._samples += 1
        self.add(self._device.counts())
        return self.take()

    def close(self) -> None:
        """The simulator holds no resources."""


class _DeviceLoop(_Tracking):
    """Reads the devices in real time, inside the worker process."""

    def __init__(self, rig: Rig) -> None:
        super().__init__(rig.require_placement())
        self._device = open_source(rig, "real", seed=0)

    def tick(self) -> None:
        time.sleep(PERIOD - time.monotonic() % PERIOD)
        self.add(self._device.counts())

    def status(self) -> Motion | MouseArmError | None:
        return MouseArmError(self._device.problem) if self._device.problem else self.take()

    def close(self) -> None:
        self._device.close()


class DeviceSurfaceLink:
    """Real devices. A worker process reads them, so a slow reader loses no motion."""

    def __init__(self, rig: Rig) -> None:
        self._worker = Worker(partial(_DeviceLoop, rig))

    def next_motion(self) -> Motion:
        return _await_motion(lambda: self._worker.call("status"))

    def reset(self) -> None:
        self._worker.call("reset")

    def close(self) -> None:
        self._worker.close()


def _await_motion(sample: Callable[[], Motion | None]) -> Motion:
    for _ in range(round(_PATIENCE / PERIOD)):
        if motion := sample():
            return motion
    raise MouseArmError(f"No sensor has seen its surface for {_PATIENCE:.0f} s. Is it lifted?")
