"""A parallel port in a rig file: its keys, its pins, its opening and its checks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from mouse_arm.hardware.device import Device
from mouse_arm.hardware.entry import DeviceEntry, Finding
from mouse_arm.hardware.parallel_port.registers import boot_warning
from mouse_arm.hardware.pin_header import PIN, PinHeader, Use
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.parsing.keys import Fields, Key

PORT_INPUTS = (10, 11, 12, 13, 15)
PORT_OUTPUTS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 16, 17)


@dataclass(frozen=True)
class ParallelPort(DeviceEntry):
    heartbeat: int | None = None

    TYPE = "parallel_port"
    NOUN = "a parallel port"
    KEYS = (Key("heartbeat", PIN, "An output that toggles while the tight loop runs.", None),)
    USES: ClassVar[Mapping[Use, Sequence[int]]] = {Use.INPUT: PORT_INPUTS, Use.OUTPUT: PORT_OUTPUTS}
    ADVICE = "Pins are DB-25 numbers; 18 to 25 are ground."

    @classmethod
    def read(cls, name: str, fields: Fields) -> PinHeader:
        port = fields.build(cls, name=name, heartbeat=None)
        header = PinHeader(port)
        if "heartbeat" in fields:
            pin = header.take(fields["heartbeat"].named("the heartbeat"), Use.OUTPUT)
            header.device = replace(port, heartbeat=pin)
        return header

    def own_outputs(self) -> Mapping[int, tuple[str, str]]:
        return {} if self.heartbeat is None else {self.heartbeat: ("hardware enable", "heartbeat")}

    def open(self, pinout: Pinout) -> Device:
        from mouse_arm.hardware.parallel_port.driver import open_port

        return open_port(pinout)

    def check(self, pinout: Pinout) -> None:
        from mouse_arm.hardware.parallel_port.driver import try_port

        try_port(pinout)

    def check_wiring(self, pinout: Pinout) -> Finding | None:
        if not (warning := boot_warning(pinout, self.heartbeat)):
            return None
        is_guarded = self.heartbeat is not None
        return Finding(f"{self.name} wiring", "warning" if is_guarded else "failed", warning)

    def start_checks(self, pinout: Pinout, device: Device) -> Callable[[], list[Finding]]:
        from mouse_arm.hardware.parallel_port.doctor import start_timing_polls

        return start_timing_polls(pinout, device)
