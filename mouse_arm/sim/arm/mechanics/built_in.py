"""The built-in `Plant`, which the rig's nominal values and its `simulation` section describe."""

import math
from collections.abc import Mapping
from dataclasses import replace
from random import Random

from mouse_arm.hardware.pinout import Bridge, Motor
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.rig.simulation import JointPhysics
from mouse_arm.sim.arm.mechanics.linkage import Play, Spring
from mouse_arm.sim.arm.mechanics.motor import SimulatedMotor
from mouse_arm.sim.arm.mechanics.rigid_body import RigidBodies
from mouse_arm.sim.arm.plant import STEP

_REFRESH_STEPS = 10  # the fewest between two evaluations of the rigid-body dynamics
_LEAD = _REFRESH_STEPS * STEP / 2  # they are evaluated ahead, since a late gravity adds energy
_REFRESH_TRAVEL = 0.01  # rad, or a share of the arm's size: less leaves the dynamics as they are
_BEARING_FRICTION = 0.1  # of a joint's friction: the part that holds a link inside its play
_LEAST_INERTIA = 1e-9  # of a link without a mass, which crosses its play at once
_UNDRIVEN = Motor(Bridge(0, 0, pwm=0), speed=1.0)  # a joint that is only measured


class _Joint:
    """A motor with its linkage. Torques and inertias are shares of the stall torque."""

    def __init__(self, axis: Axis, physics: JointPhysics, position: float, random: Random) -> None:
        nominal = axis.motor or _UNDRIVEN
        true = physics.true_motor(nominal)
        self.name = axis.name
        self.per_torque = 1 / true.stall_torque if true.stall_torque else 0.0
        # Whether anything but its own motor can set it moving.
        self.yields = not physics.self_locking and bool(self.per_torque or physics.load)
        self.load = 0.0
        self.coupling: list[tuple[SimulatedMotor, float]] = []  # the other motors, with inertias
        self.motor = SimulatedMotor(nominal, physics, position, random)
        self.followed = math.nan  # the motor's position at which the linkage came to rest
        self._constant_load = physics.load
        self._bearing = _BEARING_FRICTION * true.dead_band
        self._backlash = true.backlash
        self._slack = random.uniform(-0.5, 0.5)
        self._play = Play(true.backlash, position) if true.backlash else None
        self._spring = None
        if physics.ringing:
            scale = axis.sensor.scale
            self._spring = Spring(physics.ringing, physics.damping, position, scale, STEP)

    def bear(self, bias: float, inertia: float) -> None:
        """Takes on the joint's row of the rigid-body dynamics, in SI."""
        self.load = load = -bias * self.per_torque - self._constant_load
        self.motor.link_inertia = inertia = inertia * self.per_torque
        if self._play:
            self._play.pull = load / (inertia + _LEAST_INERTIA) if abs(load) > self._bearing else 0
            self.followed = math.nan

    def seat(self) -> None:
        """Places the motor in its play: against the load, or else anywhere."""
        pull = self._play.pull if self._play else 0.0
        self.motor.position += self._backlash * (math.copysign(0.5, -pull) if pull else self._slack)

    def follow(self, seconds: float) -> float:
        """Advances the linkage. Returns the position that the sensor meets."""
        motor, play, spring = self.motor, self._play, self._spring
        self.followed = position = motor.position
        if play:
            position = play.follow(seconds, position, motor.velocity)
        if spring:
            position = spring.follow(position)
        if (play and play.falling) or (spring and spring.ringing):
            self.followed = math.nan
        return position


class BuiltInPlant:
    """Torque-level motors that carry an arm's links. Each step is `STEP` long."""

    def __init__(self, drivetrain: Drivetrain, seed: int, start: Mapping[str, float]) -> None:
        self.resting = False  # the last step moved nothing, so another like it would not either
        simulation = drivetrain.simulation
        self._arm = arm = simulation.true_arm(drivetrain.arm)
        self._positions = {axis.name: start.get(axis.name, axis.origin) for axis in drivetrain.axes}
        self._joints = [
            _Joint(
                axis,
                simulation.of(axis.name),
                self._positions[axis.name],
                Random(f"{seed} {axis.name} motor"),
            )
            for axis in drivetrain.axes
        ]
        self.motors = {joint.name: joint.motor for joint in self._joints}
        for home in drivetrain.homing:
            if home.to == "end_stop":
                motor = self.motors[home.joint]
                low, high = motor.end_stops
                motor.end_stops = (home.at, high) if home.direction < 0 else (low, home.at)
        self._spans = [
            _REFRESH_TRAVEL * (1 if it.revolute else arm.chain.size) for it in arm.joints
        ]
        self.set_payload(arm.payload)
        for joint in self._joints:
            joint.seat()

    def set_payload(self, mass: float) -> None:
        """Changes the kilograms that the tool carries, at once."""
        arm = replace(self._arm, payload=mass)
        has_mass = mass or any(joint.mass for joint in arm.joints)
        is_felt = has_mass and any(joint.per_torque for joint in self._joints)
        self._bodies = RigidBodies(arm) if is_felt else None
        self._refresh()

    def step(self, seconds: float, terminals: Mapping[str, tuple[float, float]]) -> None:
        resting = True
        for joint in self._joints:
            motor, load = joint.motor, joint.load
            voltage, conducting = terminals[joint.name]
            if voltage or motor.velocity or motor.acceleration or joint.yields:
                # One Gauss-Seidel sweep a step solves the mass matrix, and lets any joint stick.
                for other, inertia in joint.coupling:
                    load -= inertia * other.acceleration
                motor.step(seconds, voltage, conducting, load)
            if motor.position != joint.followed or motor.acceleration:
                self._positions[joint.name] = joint.follow(seconds)
                resting = False
        self.resting = resting
        if self._bodies and not resting:
            self._steps_to_refresh -= 1
            if not self._steps_to_refresh:
                self._refresh_if_moved()

    def positions(self) -> Mapping[str, float]:
        return self._positions

    def _refresh_if_moved(self) -> None:
        self._steps_to_refresh = _REFRESH_STEPS
        for now, then, span in zip(self._ahead(), self._refreshed_at, self._spans, strict=True):
            if abs(now - then) > span:
                self._refresh()
                return

    def _ahead(self) -> list[float]:
        return [self._positions[it.name] + _LEAD * it.motor.velocity for it in self._joints]

    def _refresh(self) -> None:
        """Evaluates gravity and inertia, which then hold for some steps."""
        joints, count = self._joints, len(self._joints)
        self._steps_to_refresh, self._refreshed_at = _REFRESH_STEPS, self._ahead()
        rows, biases = [[0.0] * count] * count, [0.0] * count
        if self._bodies:
            velocities = [
                motor.velocity + _LEAD * motor.acceleration if motor.velocity else 0.0
                for motor in self.motors.values()
            ]
            mass, bias = self._bodies.dynamics(self._refreshed_at, velocities)
            rows, biases = mass.tolist(), bias.tolist()
        for index, (joint, row) in enumerate(zip(joints, rows, strict=True)):
            joint.bear(biases[index], row[index])
            joint.coupling = [
                (other.motor, inertia * joint.per_torque)
                for other, inertia in zip(joints, row, strict=True)
                if other is not joint and abs(inertia * joint.per_torque) > _LEAST_INERTIA
            ]
