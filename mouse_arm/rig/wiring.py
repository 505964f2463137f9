"""How an arm's sensors and motors are connected, and what is known of them."""

from dataclasses import dataclass
from pathlib import Path

from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.sensing.joints import JointEstimator

GRIPPER = "gripper"  # the name of its motor

# DB-25 pin numbers.
PORT_INPUTS = (10, 11, 12, 13, 15)
PORT_OUTPUTS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 16, 17)


@dataclass(frozen=True)
class ParallelPort:
    path: Path


@dataclass(frozen=True)
class CaptureFile:
    """A logic-analyser capture, played in place of a device. Pin n is `channels[n]`."""

    path: Path
    channels: tuple[str, ...]


@dataclass(frozen=True)
class Sensor:
    """One axis of a quadrature sensor."""

    pins: tuple[int, ...]  # A and B, or their XOR alone
    scale: float  # rad or m of the joint for one count

    @property
    def is_xor(self) -> bool:
        return len(self.pins) == 1


@dataclass(frozen=True)
class Relays:
    """The two relays of one motor. Times in seconds."""

    forward: int
    reverse: int
    active_low: bool = False
    dead_time: float = 0.05  # both stay open this long before a reversal
    close_delay: float = 0.007
    open_delay: float = 0.004


@dataclass(frozen=True)
class Motor:
    """The nominal behaviour of a joint's motor."""

    relays: Relays
    speed: float  # rad/s or m/s
    spin_up: float = 0.04  # s, the time constant
    coast: float = 0.06  # s from full speed to rest

    @property
    def rest_time(self) -> float:
        """A joint that makes no count for this long, with its relays open, is at rest."""
        return self.relays.open_delay + self.coast


@dataclass(frozen=True)
class Axis:
    """A joint with its sensor and, unless it is only watched, its motor."""

    joint: Joint
    sensor: Sensor
    motor: Motor | None

    @property
    def name(self) -> str:
        return self.joint.name

    @property
    def origin(self) -> float:
        """The joint's position at a total of 0: zero, moved inside the limits."""
        return self.joint.clamp(0.0)

    def total(self, position: float) -> float:
        """The total, with its fraction, at which the joint is at this position."""
        return (position - self.origin) / self.sensor.scale


@dataclass(frozen=True)
class Gripper:
    """A gripper without a sensor, which closes when driven forward."""

    relays: Relays
    travel: float = 1.0  # s from open to closed


@dataclass(frozen=True)
class Wiring:
    device: ParallelPort | CaptureFile | None  # None: only the simulator has these pins
    axes: tuple[Axis, ...]
    gripper: Gripper | None = None

    @property
    def has_motors(self) -> bool:
        return any(axis.motor for axis in self.axes)

    def estimator(self) -> JointEstimator:
        return JointEstimator(
            scales={axis.name: axis.sensor.scale for axis in self.axes},
            origins={axis.name: axis.origin for axis in self.axes},
        )


def assumed_wiring(arm: Arm) -> Wiring:
    """For simulating an arm whose rig has no wiring: drives like the cylindrical arm's."""
    axes = []
    for index, joint in enumerate(arm.joints):
        a, b, forward, reverse = range(4 * index, 4 * index + 4)
        radius = 0.05 if joint.revolute else 1.0  # of the rim that the sensor reads
        sensor = Sensor((a, b), 0.0508e-3 / radius)
        axes.append(Axis(joint, sensor, Motor(Relays(forward, reverse), 0.03 / radius)))
    spare = 4 * len(axes)
    gripper = None if GRIPPER in arm.names else Gripper(Relays(spare, spare + 1))
    return Wiring(None, tuple(axes), gripper)
