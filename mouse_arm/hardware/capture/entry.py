"""A logic-analyser capture in a rig file: its channels, its opening and its checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pin_header import PinHeader, Use
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.hardware.real_time import Clocked
from mouse_arm.parsing.keys import Fields
from mouse_arm.parsing.yaml_entry import Entry


@dataclass(frozen=True)
class CaptureFile(DeviceEntry):
    channels: tuple[str, ...] = ()  # pin n is `channels[n]`

    TYPE = "capture"
    NOUN = "a capture"
    USES: ClassVar[Mapping[Use, Sequence[int]]] = {Use.INPUT: ()}
    ADVICE = "Pins are the recording's channels."
    RECORDED = True

    @classmethod
    def read(cls, name: str, fields: Fields) -> PinHeader:
        return _Channels(fields.build(cls, name=name))

    def pin_name(self, pin: int) -> str:
        return self.channels[pin]

    def open(self, pinout: Pinout) -> Device:
        from mouse_arm.hardware.capture.driver import CapturePlayer

        return Clocked(CapturePlayer(pinout, self.channels))

    def check(self, pinout: Pinout) -> None:
        from mouse_arm.hardware.capture.sigrok import open_capture

        capture = open_capture(self.path)
        for channel in self.channels:
            capture.bit(channel)

    def describe(self) -> str:
        return f"Counts will come from the recording {self.path.name}."


class _Channels(PinHeader):
    """Takes any name as a channel, and numbers the channels in the order of their use."""

    def take(self, entry: Entry, use: Use) -> int:
        self._claim(entry, entry.text())
        return len(self.users) - 1

    def finish(self) -> CaptureFile:
        return CaptureFile(self.device.name, self.device.path, tuple(self.users))
