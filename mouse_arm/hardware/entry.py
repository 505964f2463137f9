"""The base class of the device types: all that the rest of the program asks of one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.pin_header import PinHeader, Use
from mouse_arm.parsing.keys import Fields, Key

if TYPE_CHECKING:
    from mouse_arm.hardware.pinout import Pinout


@dataclass(frozen=True)
class Finding:
    """The result of one of `doctor`'s checks."""

    subject: str
    status: Literal["ok", "warning", "failed"]
    message: str  # with the fix, unless the status is ok


@dataclass(frozen=True)
class DeviceEntry:
    """One entry under a rig's `devices`. Each device folder has a subclass, in its `entry.py`.

    Loading any rig imports every subclass, so each imports its driver inside its methods.
    The base class itself stands for the simulator's own pins, for an arm with no `wiring`.
    """

    TYPE: ClassVar[str] = ""  # its `type` in a rig file
    NOUN: ClassVar[str] = ""  # what messages call it, with the article
    KEYS: ClassVar[Sequence[Key]] = ()  # besides `type` and `path`
    USES: ClassVar[Mapping[Use, Sequence[int]]] = {}  # what it offers, with the pins for each
    ADVICE: ClassVar[str] = ""  # printed above its pin table
    RECORDED: ClassVar[bool] = False  # it plays a file, alone and whatever `--hardware` says

    name: str
    path: Path

    @classmethod
    def read(cls, name: str, fields: Fields) -> PinHeader:
        """Builds the entry from its keys, inside the header that will allocate its pins."""
        return PinHeader(fields.build(cls, name=name))

    def pin_name(self, pin: int) -> str:
        """A pin as a rig file names it."""
        return str(pin)

    def own_outputs(self) -> Mapping[int, tuple[str, str]]:
        """The part and the signal on each output that the device's own keys allocate."""
        return {}

    def open(self, pinout: "Pinout") -> Device:
        """Starts the driver. Raises `MouseArmError` with the device's path and the fix."""
        raise MouseArmError(f'There is no driver for the device "{self.name}".')

    def check(self, pinout: "Pinout") -> None:
        """Raises at once if the device is missing, forbidden or busy. Nothing moves."""
        self.open(pinout).close()

    def describe(self) -> str:
        """What `doctor` says of a device that works."""
        return f"{self.path} opens, and is free."

    def check_wiring(self, pinout: "Pinout") -> Finding | None:
        """A hazard that shows in the pinout alone, without opening the device."""
        return None

    def start_checks(self, pinout: "Pinout", device: Device) -> Callable[[], list[Finding]]:
        """Starts this type's own measurements on an open device. The result ends them."""
        return list
