"""A device, and all that is wired to its pins: everything that its driver needs to know."""

from dataclasses import dataclass, field
from pathlib import Path

BAUD_RATES = ("115200", "250000", "500000", "1000000")
LARGEST_READING = 1023  # of a potentiometer


@dataclass(frozen=True)
class ParallelPort:
    """Its pins are DB-25 numbers."""

    name: str
    path: Path
    heartbeat: int | None = None  # a pin that toggles for as long as the tight loop runs


@dataclass(frozen=True)
class Arduino:
    """An UNO or a Nano with our firmware. `rig.pins` says how its pins are numbered."""

    name: str
    path: Path
    baud: int = 115200
    rate: int = 250  # reports a second


@dataclass(frozen=True)
class UsbMouse:
    name: str
    path: Path  # under /dev/input/by-path, which names the socket and not the mouse


@dataclass(frozen=True)
class CaptureFile:
    """A logic-analyser capture, played in place of a device. Pin n is `channels[n]`."""

    name: str
    path: Path
    channels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Unwired:
    """Pins that only the simulator has, for an arm whose rig gives no wiring."""

    name: str = "simulator"


DeviceEntry = ParallelPort | Arduino | UsbMouse | CaptureFile | Unwired


@dataclass(frozen=True)
class Quadrature:
    a: int
    b: int


@dataclass(frozen=True)
class Xor:
    """A xor B on one pin. Its edges take their sign from the motor of the same name."""

    pin: int


@dataclass(frozen=True)
class Potentiometer:
    """Its total is its reading; when reversed, `LARGEST_READING` less that."""

    pin: int
    reversed: bool = False


@dataclass(frozen=True)
class SpiMouse:
    """A mouse sensor on an Arduino's SPI bus."""

    model: str  # adns6010, adns9800, pmw3360 or pmw3389
    select: int
    cpi: int
    srom: Path | None = None


@dataclass(frozen=True)
class MouseAxis:
    """One axis of a sensor that reports motion. Seen from behind it, y is a left turn from x."""

    axis: str  # x or y
    reversed: bool = False
    chip: SpiMouse | None = None  # None: the device itself is the mouse


Input = Quadrature | Xor | Potentiometer | MouseAxis


@dataclass(frozen=True)
class Bridge:
    """What connects a motor either way round: two relays, or an H-bridge. Times in seconds."""

    forward: int
    reverse: int
    pwm: int | None = None  # None: relays
    active_low: bool = False  # of forward and reverse
    dead_time: float = 0.05  # both stay open this long before a reversal
    close_delay: float = 0.007
    open_delay: float = 0.004


@dataclass(frozen=True)
class MotorPins:
    """A motor, as its device sees it. Driving it forward raises the input of the same name."""

    bridge: Bridge
    rest_time: float = 0.0  # s without an edge or a drive, after which the joint is at rest
    count_rate: float = 0.0  # counts a second at the nominal full speed


@dataclass(frozen=True)
class Switch:
    pin: int
    active_low: bool = False
    stops: bool = False  # it holds the stop latch for as long as it is pressed


@dataclass(frozen=True)
class Pinout:
    """Each mapping is by name, in the order in which the device reports it."""

    device: DeviceEntry
    inputs: dict[str, Input]
    motors: dict[str, MotorPins] = field(default_factory=dict)
    switches: dict[str, Switch] = field(default_factory=dict)
