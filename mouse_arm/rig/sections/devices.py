"""The `devices` of a rig's wiring."""

from dataclasses import replace
from pathlib import Path

from mouse_arm.errors import suggest
from mouse_arm.hardware.pin_header import SPI_SLAVE_SELECT, PinHeader, Use
from mouse_arm.hardware.pinout import (
    BAUD_RATES,
    Arduino,
    CaptureFile,
    DeviceEntry,
    ParallelPort,
    UsbMouse,
)
from mouse_arm.parsing.yaml_entry import Entry

_OPTIONS = {
    "parallel_port": ["heartbeat"],
    "arduino": ["baud", "rate"],
    "usb_mouse": [],
    "capture": [],
}


class Devices:
    """A rig's devices while its wiring is read."""

    def __init__(self, entry: Entry) -> None:
        self._entries = {
            key.name(): value.named(f'device "{key.name()}"') for key, value in entry.pairs()
        }
        self._headers = {name: _read_device(name, row) for name, row in self._entries.items()}
        self._used: set[str] = set()
        self._lead = ""
        if not self._headers:
            raise entry.error("there are none. Add one, as in: board: {type: arduino, path: ...}")
        paths: dict[str, str] = {}
        for name, row in self._entries.items():
            other = paths.setdefault(row.require("path").text(), name)
            if other != name:
                raise row.error(f'has the path of "{other}". Give each device its own.')
            if len(self._headers) > 1 and isinstance(self._headers[name].device, CaptureFile):
                raise row.error("a capture is played alone. Remove the other devices.")

    def header(self, entry: Entry, *kinds: type) -> PinHeader:
        """The device of one of these kinds that `entry` is wired to. A lone one needs no name."""
        fitting = [name for name, it in self._headers.items() if isinstance(it.device, kinds)]
        if not fitting:
            raise entry.error("no device of this rig can take this. Check its type, or add one.")
        if named := entry.get("device"):
            if (name := named.text()) not in fitting:
                raise named.error(f'no device "{name}" can take this. {suggest(name, fitting)}')
        elif len(fitting) == 1:
            name = fitting[0]
        else:
            raise entry.error(f'"device" is missing. {suggest("", fitting)}')
        self._used.add(name)
        return self._headers[name]

    def lead_header(self, entry: Entry, *kinds: type) -> PinHeader:
        """The same for a motor or a switch. One tight loop has them all, to latch one stop."""
        header = self.header(entry, *kinds)
        self._lead = self._lead or header.device.name
        if header.device.name != self._lead:
            raise entry.error(f'all motors and switches share a device. Wire it to "{self._lead}".')
        return header

    def finish(self) -> tuple[DeviceEntry, ...]:
        """The devices, with the motors' first."""
        devices = []
        for name, header in self._headers.items():
            if name not in self._used:
                raise self._entries[name].error("nothing is wired to it. Remove it.")
            if header.spi_mice and (entry := header.inputs.get(SPI_SLAVE_SELECT)):
                raise entry.error("D10 cannot be an input on a board with SPI sensors. Move this.")
            device = header.device
            if isinstance(device, CaptureFile):
                device = replace(device, channels=tuple(header.users))
            devices.append(device)
        return tuple(sorted(devices, key=lambda device: device.name != self._lead))


def _read_device(name: str, entry: Entry) -> PinHeader:
    kind = entry.kind(_OPTIONS)
    fields = entry.mapping(["type", "path"], _OPTIONS[kind])
    path = entry.path.parent / Path(fields["path"].text())
    if kind == "capture":
        return PinHeader(CaptureFile(name, path))
    if kind == "usb_mouse":
        return PinHeader(UsbMouse(name, path))
    if kind == "arduino":
        board = Arduino(name, path)
        if "baud" in fields:
            board = replace(board, baud=int(fields["baud"].choice(BAUD_RATES)))
        if "rate" in fields:
            board = replace(board, rate=fields["rate"].integer_between(50, 1000))
        return PinHeader(board)
    header = PinHeader(ParallelPort(name, path))
    if "heartbeat" in fields:
        pin = header.take(fields["heartbeat"].named("the heartbeat"), Use.OUTPUT)
        header.device = ParallelPort(name, path, pin)
    return header
