"""The `devices` of a rig's wiring. Each type declares its own keys, in its folder in `hardware`."""

from mouse_arm.errors import suggest
from mouse_arm.hardware.device_types import DEVICE_TYPES
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pin_header import PinHeader, Use
from mouse_arm.parsing.keys import ByName, Fields, Key, Variants
from mouse_arm.parsing.values import PATH, REFERENCE
from mouse_arm.parsing.yaml_entry import Entry

_TYPES = {device_type.TYPE: device_type for device_type in DEVICE_TYPES}
_PATH = Key("path", PATH, "The device's file. A relative path starts at this file's folder.")
_DEVICE = Variants("The kind of device.", {name: (_PATH, *it.KEYS) for name, it in _TYPES.items()})

DEVICES = Key(
    "devices",
    ByName(_DEVICE, 1, refusal="there are none. Add one, as in: board: {type: arduino, path: ...}"),
    f"Each has a name of your choice, a path, and a type: {', '.join(sorted(_TYPES))}.",
)
WIRED_TO = Key(
    "device",
    REFERENCE,
    "The device that it is wired to. It may be left out if only one could take it.",
    default=None,
)


class Devices:
    """A rig's devices, each with its pin header, while the wiring section is read."""

    def __init__(self, entries: dict[str, Entry]) -> None:
        self._entries = {name: row.named(f'device "{name}"') for name, row in entries.items()}
        self._headers: dict[str, PinHeader] = {}
        self._used: set[str] = set()
        self._motor_device = ""
        paths: dict[str, str] = {}
        for name, row in self._entries.items():
            fields = _DEVICE.read(row)
            device_type = _TYPES[fields["type"]]
            self._headers[name] = device_type.read(name, fields)
            if (other := paths.setdefault(fields.entries["path"].text(), name)) != name:
                raise row.error(f'has the path of "{other}". Give each device its own.')
            if len(entries) > 1 and device_type.RECORDED:
                raise row.error(f"{device_type.NOUN} is played alone. Remove the other devices.")

    def header(self, part: Fields, use: Use) -> PinHeader:
        """The header of the device that a part is wired to, which must offer this `use`."""
        fitting = [name for name, it in self._headers.items() if use in it.device.USES]
        if not fitting:
            raise part.entry.error(
                "no device of this rig can take this. Check its type, or add one."
            )
        if "device" not in part and len(fitting) > 1:
            raise part.entry.error(f'"device" is missing. {suggest("", fitting)}')
        if (name := part["device"] or fitting[0]) not in fitting:
            fix = suggest(name, fitting)
            raise part.error("device", f'no device "{name}" can take this. {fix}')
        self._used.add(name)
        return self._headers[name]

    def motor_header(self, part: Fields, use: Use) -> PinHeader:
        """As `header`, for a motor or a switch. All share a device, so one latch stops them all."""
        header = self.header(part, use)
        self._motor_device = self._motor_device or header.device.name
        if header.device.name != self._motor_device:
            raise part.entry.error(
                f'all motors and switches share a device. Wire it to "{self._motor_device}".'
            )
        return header

    def finish(self) -> tuple[DeviceEntry, ...]:
        """The devices, with the one that drives the motors first."""
        devices = []
        for name, header in self._headers.items():
            if name not in self._used:
                raise self._entries[name].error("nothing is wired to it. Remove it.")
            devices.append(header.finish())
        return tuple(sorted(devices, key=lambda device: device.name != self._motor_device))
