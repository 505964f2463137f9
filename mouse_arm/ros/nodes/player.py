"""player: a sensor_driver whose counts come from a recording. It opens no device."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from mouse_arm_interfaces import msg

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.messages.counts import Counts, new_epoch
from mouse_arm.recording.mcap.open import open_recording
from mouse_arm.ros.convert.core import counts_message, stamp_at
from mouse_arm.ros.nodes.wait_for_subscribers import SubscriberWait
from mouse_arm.ros.rig_node import OK, RigNode
from mouse_arm.ros.sources import playback_words
from mouse_arm.ros.startup.claims import claim_topic
from mouse_arm.ros.startup.executables import first_listeners

_PERIOD = 0.004  # s
_BURST = 8  # samples at once. A busy computer plays more slowly, and skips none.
_LONGEST_LAG = 0.1  # s


class Player(RigNode):
    def __init__(self) -> None:
        super().__init__("sensor_driver")
        self.require_real_time()
        self._claim = claim_topic(self, "counts")
        path = self.setting("play", "", "The recording")
        is_recorded = bool(self.setting("record", "", "A new recording, to wait for the recorder"))
        if not path:
            raise InputError('parameter "play" must name a recording.')
        recording = open_recording(Path(path), self.get_logger().warning)
        self._origin = playback_words(recording)
        self._samples = recording.counts(self.rig)
        self._next: Counts | None = next(self._samples)
        self._started: float | None = None  # when the recording's time was 0
        # No device has these epochs, so none would accept a lease made from the replayed counts.
        self._epochs: dict[int, int] = defaultdict(new_epoch)
        self._publisher = self.create_publisher(msg.Counts, "counts", 1000)
        listeners = first_listeners(self.rig, is_recorded)
        self._subscribers = SubscriberWait(self, self._publisher, listeners)
        self.every(_PERIOD, self._play)
        self.every(1.0, self._report)

    def _play(self) -> None:
        if self._next is None or not self._subscribers.is_ready():
            return
        if self.count_publishers(self._publisher.topic_name) > 1:
            raise MouseArmError(
                "Another node publishes counts here. End it, or play in another ROS_DOMAIN_ID."
            )
        now = time.monotonic()
        if self._started is None:
            self.get_logger().info(f"Playing {self._origin}")
            self._started = now
        self._started = max(self._started, now - self._next.time - _LONGEST_LAG)
        for _ in range(_BURST):
            if (due := self._started + self._next.time) > now:
                return
            counts = replace(self._next, epoch=self._epochs[self._next.epoch])
            self._publisher.publish(counts_message(counts, stamp_at(self, due)))
            self._next = next(self._samples, None)
            if self._next is None:
                self.get_logger().info(f"The recording has ended, after {counts.time:.2f} s")
                self._report()
                return

    def _report(self) -> None:
        values = {"hardware": "recording", "ended": str(self._next is None).lower()}
        self.diagnose([self.status("device", OK, self._origin, values)])


def create_nodes() -> Iterator[RigNode]:
    yield Player()
