"""A rig's drivetrain: its sensors, motors, switches and homing rules, with their nominal values."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pinout import (
    Bridge,
    Input,
    Motor,
    Pinout,
    Potentiometer,
    Quadrature,
    Switch,
)
from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.rig.simulation import Simulation
from mouse_arm.sensing.joints import JointEstimator
from mouse_arm.sensing.potentiometer import LEAST_NOISE, Curve

GRIPPER = "gripper"  # the name of its motor
DEFAULT_STEP = 0.0508e-3  # m of surface for one count: equation 8 of the cylindrical arm's paper


@dataclass(frozen=True)
class Channel:
    """The device and the input that one running total comes from."""

    device: str
    input: Input


@dataclass(frozen=True)
class JointSensor:
    channel: Channel
    scale: float  # rad or m of the joint for one count; on a curve, the mean
    zero: float = 0.0  # a potentiometer's total at the joint's origin
    curve: Curve = field(default_factory=Curve)  # of a potentiometer with over two readings
    stated_tolerance: float | None = None  # rad or m, if the rig gives one

    @property
    def absolute(self) -> bool:
        return isinstance(self.channel.input, Potentiometer)

    @property
    def noise(self) -> float:
        """The least noise of a reading, in counts. `JointState.noise` is the measured one."""
        return LEAST_NOISE if self.absolute else 0.0

    @property
    def tolerance(self) -> float:
        """The tolerance in counts, at the least noise."""
        return self.tolerance_at(self.noise)

    def tolerance_at(self, noise: float) -> float:
        """The tolerance in counts: the rig's, or else the default for this measured noise."""
        if self.stated_tolerance is not None:
            return self.stated_tolerance / self.scale * self.curve.least_slope
        # Just under one count, so that a target on a count is met exactly.
        return 2 * noise if self.absolute else 1 - 1e-6


@dataclass(frozen=True)
class Axis:
    """A joint with its sensor and, unless the arm is only measured, its motor."""

    joint: Joint
    sensor: JointSensor
    motor: Motor | None
    overtravel: int = 5  # counts by which it may rest past a limit

    @property
    def name(self) -> str:
        return self.joint.name

    @cached_property
    def origin(self) -> float:
        """The joint's zero, clamped to its limits."""
        return self.joint.clamp(0.0)

    def require_motor(self) -> Motor:
        if self.motor is None:
            raise InputError(f'"{self.name}" has no motor. Give it one in the wiring.')
        return self.motor

    def total(self, position: float) -> float:
        """Counts from the origin to this position, with their fraction."""
        return self.sensor.curve.bend((position - self.origin) / self.sensor.scale)

    def uncertainty(self, lost: int, is_referenced: bool) -> float:
        """A bound in rad or m on the error that so many lost counts can make."""
        return lost * self.sensor.scale if is_referenced else math.inf

    def scale_at(self, position: float) -> float:
        """Radians or metres for one count at this position, which a curve makes vary."""
        sensor = self.sensor
        return sensor.scale / sensor.curve.slope((position - self.origin) / sensor.scale)


@dataclass(frozen=True)
class Gripper:
    """A gripper, which closes when its motor is driven forward."""

    motor: Motor
    travel: float = 1.0  # s from open to closed
    switch: str = ""  # pressed when the jaws hold something


@dataclass(frozen=True)
class HomingRule:
    """How one joint finds its reference."""

    joint: str
    to: str  # switch, end_stop or here
    at: float  # the joint's position there
    direction: int  # of the limit that it is nearer to; a switch stays pressed on that side
    switch: str = ""


@dataclass(frozen=True)
class Drivetrain:
    devices: tuple[DeviceEntry, ...]  # the first has all the motors and switches
    channels: dict[str, Channel]  # in the order of `counts`
    axes: tuple[Axis, ...] = ()
    gripper: Gripper | None = None
    switches: dict[str, Switch] = field(default_factory=dict)
    homing: tuple[HomingRule, ...] = ()
    of_arm: Arm | None = None
    simulation: Simulation = field(default_factory=Simulation)  # for the simulator alone

    @property
    def arm(self) -> Arm:
        if self.of_arm is None:
            raise InputError("This is the drivetrain of a ball or a plane, and not of an arm.")
        return self.of_arm

    @property
    def has_motors(self) -> bool:
        return any(axis.motor for axis in self.axes)

    @property
    def motors(self) -> dict[str, Motor]:
        motors = {axis.name: axis.motor for axis in self.axes if axis.motor}
        return motors | {GRIPPER: self.gripper.motor} if self.gripper else motors

    @property
    def scales(self) -> dict[str, float]:
        """Radians or metres per count, by joint."""
        return {axis.name: axis.sensor.scale for axis in self.axes}

    def pinouts(self) -> list[Pinout]:
        def inputs(device: DeviceEntry) -> dict[str, Input]:
            channels = self.channels.items()
            return {name: wire.input for name, wire in channels if wire.device == device.name}

        first, *others = self.devices
        return [
            Pinout(first, inputs(first), self.motors, self.switches, self.scales),
            *(Pinout(device, inputs(device)) for device in others),
        ]

    def estimator(self) -> JointEstimator:
        return JointEstimator(
            scales=self.scales,
            origins={axis.name: axis.origin for axis in self.axes},
            absolute={axis.name: axis.sensor.zero for axis in self.axes if axis.sensor.absolute},
            curves={axis.name: axis.sensor.curve for axis in self.axes},
        )


def assumed_drivetrain(arm: Arm) -> Drivetrain:
    """The simulator's drivetrain for an arm with no `wiring`: drives like the cylindrical arm's."""
    device = DeviceEntry("simulator", Path())
    axes = []
    for index, joint in enumerate(arm.joints):
        a, b, forward, reverse = range(4 * index, 4 * index + 4)
        radius = 0.05 if joint.revolute else 1.0  # of the rim that the sensor reads
        sensor = JointSensor(Channel(device.name, Quadrature(a, b)), DEFAULT_STEP / radius)
        axes.append(Axis(joint, sensor, Motor(Bridge(forward, reverse), 0.03 / radius)))
    spare = 4 * len(axes)
    gripper = None if GRIPPER in arm.names else Gripper(Motor(Bridge(spare, spare + 1), coast=0.0))
    channels = {axis.name: axis.sensor.channel for axis in axes}
    return Drivetrain((device,), channels, tuple(axes), gripper, of_arm=arm)
