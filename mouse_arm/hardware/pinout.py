"""A device with the sensors, motors and switches on its pins: all that its driver needs."""

from dataclasses import dataclass, field
from pathlib import Path

from mouse_arm.hardware.entry import DeviceEntry

LARGEST_READING = 1023  # of a potentiometer

_RELAY_FRICTION = 0.2  # assumed, since a rig gives no dead band for relays
_LEAST_FRICTION = 0.02  # of a PWM motor whose rig gives none


@dataclass(frozen=True)
class Quadrature:
    a: int
    b: int


@dataclass(frozen=True)
class Xor:
    """A xor B on one pin. The edges take their sign from the motor of the same name."""

    pin: int


@dataclass(frozen=True)
class Potentiometer:
    """An analog input. The total is the reading or, when reversed, `LARGEST_READING` minus it."""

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
    """The circuit that drives a motor either way: two relays, or an H-bridge. Times in seconds."""

    forward: int
    reverse: int
    pwm: int | None = None  # None: relays
    active_low: bool = False  # of forward and reverse
    dead_time: float = 0.05  # both stay open this long before a reversal
    close_delay: float = 0.007
    open_delay: float = 0.004
    freewheels: bool = False  # off, and between PWM pulses, the motor is open and not shorted


@dataclass(frozen=True)
class Motor:
    """A motor's bridge and nominal dynamics. Forward raises the input of the same name."""

    bridge: Bridge
    speed: float = 0.0  # rad/s or m/s at full power; 0 if unknown, as for a gripper
    spin_up: float = 0.04  # s, the time constant
    coast: float = 0.06  # s from full speed to rest
    dead_band: float = 0.0  # the duty below which the motor does not turn
    backlash: float = 0.0  # rad or m of play between motor and joint
    approach: int = 0  # 1 or -1: the direction in which the joint always arrives
    hold_limit: float = 0.6  # the duty that it may hold with for ever
    thermal_time: float = 30.0  # s, the time constant with which its winding warms up
    stall_torque: float = 0.0  # N·m or N at the joint; 0 if unknown

    @property
    def rest_time(self) -> float:
        """A joint that makes no count for this long, with its motor off, is at rest."""
        return self.bridge.open_delay + self.coast

    @property
    def on_relays(self) -> bool:
        return self.bridge.pwm is None

    @property
    def friction(self) -> float:
        """The kinetic friction that the rig implies, as a share of the stall torque."""
        return _RELAY_FRICTION if self.on_relays else max(self.dead_band, _LEAST_FRICTION)

    def duty(self, power: float) -> float:
        """The duty that gives this share of the full speed."""
        return self.dead_band + (1 - self.dead_band) * power


@dataclass(frozen=True)
class Switch:
    pin: int
    active_low: bool = False
    stops: bool = False  # it holds the stop latch for as long as it is pressed


@dataclass(frozen=True)
class Pinout:
    """One device's connections, by name, in the order in which the device reports them."""

    device: DeviceEntry
    inputs: dict[str, Input]
    motors: dict[str, Motor] = field(default_factory=dict)
    switches: dict[str, Switch] = field(default_factory=dict)
    scales: dict[str, float] = field(default_factory=dict)  # rad or m per count, by joint

    def count_rate(self, name: str) -> float:
        """Counts a second at a joint's nominal full speed, or 0 if no motor here drives it."""
        is_driven = name in self.motors and name in self.scales
        return self.motors[name].speed / self.scales[name] if is_driven else 0.0
