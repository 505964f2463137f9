"""An arm with build errors that its rig does not show, for testing calibration."""

from dataclasses import dataclass, field, replace
from random import Random

from mouse_arm.hardware.pinout import (
    LARGEST_READING,
    Input,
    MouseAxis,
    Pinout,
    Potentiometer,
    Quadrature,
)
from mouse_arm.rig.drivetrain import Axis, Drivetrain

SCALE_SPREAD = 0.15
SPEED_SPREAD = 0.2
COAST_SPREAD = 0.4
MOTOR_SPREAD = 0.3  # of the spin-up, the dead band and the backlash
ZERO_SPREAD = 0.03  # of a potentiometer's range


@dataclass(frozen=True)
class AsBuilt(Drivetrain):
    """A drivetrain whose plant follows the true axes, while the drivers are set up from the rig."""

    stated: list[Pinout] = field(default_factory=list)

    def pinouts(self) -> list[Pinout]:
        return self.stated


def as_built(drivetrain: Drivetrain, seed: int) -> AsBuilt:
    """Randomises scales and dynamics, and reverses half of the motors and sensors."""
    axes = tuple(_vary(axis, Random(f"{seed} {axis.name} built")) for axis in drivetrain.axes)
    return replace(AsBuilt(**vars(drivetrain), stated=drivetrain.pinouts()), axes=axes)


def _vary(axis: Axis, random: Random) -> Axis:
    def near(value: float, spread: float) -> float:
        return value * random.uniform(1 - spread, 1 + spread)

    sensor, motor = axis.sensor, axis.motor
    sensor = replace(sensor, scale=near(sensor.scale, SCALE_SPREAD))
    if sensor.absolute:
        shift = random.uniform(-ZERO_SPREAD, ZERO_SPREAD) * LARGEST_READING
        sensor = replace(sensor, zero=sensor.zero + shift)
    if random.random() < 0.5:
        channel = replace(sensor.channel, input=_reversed(sensor.channel.input))
        sensor = replace(sensor, channel=channel)
    if motor:
        bridge = motor.bridge
        if random.random() < 0.5:
            bridge = replace(bridge, forward=bridge.reverse, reverse=bridge.forward)
        speed, coast = near(motor.speed, SPEED_SPREAD), near(motor.coast, COAST_SPREAD)
        motor = replace(motor, bridge=bridge, speed=speed, coast=coast)
        motor = replace(
            motor,
            spin_up=near(motor.spin_up, MOTOR_SPREAD),
            dead_band=near(motor.dead_band, MOTOR_SPREAD),
            backlash=near(motor.backlash, MOTOR_SPREAD),
        )
    return replace(axis, sensor=sensor, motor=motor)


def _reversed(source: Input) -> Input:
    match source:
        case Quadrature(a, b):
            return Quadrature(b, a)
        case Potentiometer() | MouseAxis():
            return replace(source, reversed=not source.reversed)
        case _:
            return source
