"""All that lies behind a simulated arm's pins: bridges, a plant, sensors and switches."""

import math
from collections.abc import Mapping
from operator import attrgetter
from random import Random

from mouse_arm.hardware.pinout import Bridge, Motor, MouseAxis, Potentiometer
from mouse_arm.rig.drivetrain import GRIPPER, Axis, Drivetrain
from mouse_arm.sim.arm.gripper import SimulatedGripper
from mouse_arm.sim.arm.motor import SimulatedMotor
from mouse_arm.sim.arm.plant import STEP, CheckedPlant, Plant
from mouse_arm.sim.arm.quadrature_sensor import SimulatedSensor
from mouse_arm.sim.arm.relay import Relay
from mouse_arm.sim.arm.sampled_sensors import SimulatedMouseAxis, SimulatedPotentiometer
from mouse_arm.sim.arm.track import Track

_DUE = attrgetter("due")

JointSensor = SimulatedSensor | SimulatedPotentiometer | SimulatedMouseAxis


class World:
    """An event-driven simulation. Devices reach it through a `Connector`.

    Its members are the ground truth and the places to put faults: for reports and tests alone.
    """

    def __init__(
        self,
        drivetrain: Drivetrain,
        seed: int,
        start: Mapping[str, float] | None = None,
        plant: Plant | None = None,
    ) -> None:
        """`start` has the positions of the joints that do not begin at their origin."""
        self.now = 0.0
        self.drivetrain = drivetrain
        self.shorts = 0  # how often both contacts of a motor were closed at once
        self.swapped: set[str] = set()  # motors whose two wires are exchanged
        self.held: set[str] = set()  # switches that a hand presses
        self.motors: dict[str, SimulatedMotor] = {}
        self.sensors: dict[str, JointSensor] = {}
        self.gripper = SimulatedGripper(drivetrain.gripper.travel if drivetrain.gripper else 1.0)
        self.relays: dict[str, tuple[Relay, Relay]] = {}
        self._duties: dict[str, float] = {}
        self._plant = None if plant is None else CheckedPlant(plant, drivetrain.arm.names)
        start = self._plant.positions() if self._plant else start
        self._tracks: dict[str, Track] = {}
        self._joints: dict[str, Track | SimulatedMotor] = {}
        self._steps = 0
        self._step_due = 0.0 if self._plant else math.inf
        # For each joint, the changes of its voltage since the last step, and its value before.
        self._changes = {axis.name: [(-STEP, 0.0)] for axis in drivetrain.axes}
        for name, output in drivetrain.motors.items():
            # A stream for each, so that how one joint behaves does not depend on the others.
            bridge, random = output.bridge, Random(f"{seed} {name} bridge")
            self.relays[name] = (
                Relay(bridge.forward, bridge, random),
                Relay(bridge.reverse, bridge, random),
            )
            self._duties[name] = 1.0 if bridge.pwm is None else 0.0
        for axis in drivetrain.axes:
            position = (start or {}).get(axis.name, axis.origin)
            self._add_joint(axis, position, Random(f"{seed} {axis.name}"))
        self._edge_sources: list[SimulatedSensor | SimulatedGripper] = [
            *(sensor for sensor in self.sensors.values() if isinstance(sensor, SimulatedSensor)),
            self.gripper,
        ]
        self._switch_due = math.inf

    def set_levels(self, levels: int) -> None:
        """Applies the output levels of the motors' device."""
        for pair in self.relays.values():
            for relay in pair:
                relay.set_levels(levels, self.now)
        self._schedule_relays()

    def set_duty(self, motor: str, duty: float) -> None:
        duty = round(duty * 255) / 255
        if duty != self._duties[motor]:
            self._duties[motor] = duty
            self._supply(motor)

    def run_until_edge(self, limit: float) -> None:
        """Move `now` on to the next change of an input, or to `limit` if that comes first."""
        while True:
            source = min(self._edge_sources, key=_DUE)
            due = source.due
            self.now = min(limit, self._switch_due, self._step_due, due)
            if self.now == self._switch_due:
                self._switch_relays()
            elif self.now == self._step_due and self.now < limit:
                self._step()
            elif self.now < due or source.fire():
                return

    def pressed(self) -> set[str]:
        """The names of the pressed switches."""
        pressed = set(self.held)
        for home in self.drivetrain.homing:
            if home.switch and (self._joints[home.joint].joint - home.at) * home.direction >= 0:
                pressed.add(home.switch)
        if self.drivetrain.gripper and self.gripper.holding:
            pressed.add(self.drivetrain.gripper.switch)
        return pressed

    def positions(self) -> dict[str, float]:
        return {name: joint.joint_at(self.now) for name, joint in self._joints.items()}

    def _step(self) -> None:
        """Steps the plant ahead of `now`, with the terminals of the step that has just passed."""
        assert self._plant
        terminals = {}
        for axis in self.drivetrain.axes:
            changes = self._changes[axis.name]
            ends = [time for time, _ in changes[1:]] + [self.now]
            spans = [(end - time, level) for (time, level), end in zip(changes, ends, strict=True)]
            whole = sum(span for span, _ in spans)
            voltage = sum(span * level for span, level in spans) / whole
            conducting = sum(span * abs(level) for span, level in spans) / whole
            freewheels = axis.motor and axis.motor.bridge.freewheels
            terminals[axis.name] = (voltage, conducting if freewheels else 1.0)
            changes[:] = [(self.now, changes[-1][1])]
        self._plant.step(STEP, terminals)
        for name, position in self._plant.positions().items():
            self._tracks[name].extend(self.now, position)
        self._steps += 1
        self._step_due = self._steps * STEP

    def _add_joint(self, axis: Axis, position: float, random: Random) -> None:
        # A joint that is only measured stays where it is.
        nominal = axis.motor or Motor(Bridge(0, 0), speed=1.0)
        built_in = self.motors[axis.name] = SimulatedMotor(nominal, position, random)
        for home in self.drivetrain.homing:
            if home.joint == axis.name and home.to == "end_stop":
                below = home.direction < 0
                built_in.end_stops = (home.at, math.inf) if below else (-math.inf, home.at)
        if self._plant:
            self._tracks[axis.name] = Track(position)
        motor = self._joints[axis.name] = self._tracks.get(axis.name, built_in)
        match wire := axis.sensor.channel.input:
            case Potentiometer():
                self.sensors[axis.name] = SimulatedPotentiometer(wire, axis, motor, random)
            case MouseAxis():
                self.sensors[axis.name] = SimulatedMouseAxis(wire, axis, motor, random)
            case _:
                sensor = SimulatedSensor(wire, axis.sensor.scale, motor, random)
                self.sensors[axis.name] = sensor
                if self._plant:
                    sensor.wake(0.0)
                for home in self.drivetrain.homing:
                    if home.joint == axis.name and home.switch:
                        sensor.switch_at = home.at

    def _switch_relays(self) -> None:
        for name, (forward, reverse) in self.relays.items():
            for relay in (forward, reverse):
                if relay.switches_at == self.now:
                    relay.switch()
                    self.shorts += forward.closed and reverse.closed
                    self._supply(name)
        self._schedule_relays()

    def _supply(self, name: str) -> None:
        forward, reverse = self.relays[name]
        direction = (forward.closed - reverse.closed) * (-1 if name in self.swapped else 1)
        if name == GRIPPER and name not in self.motors:
            self.gripper.supply(direction if self._duties[name] else 0, self.now)
            return
        if self._plant:
            self._changes[name].append((self.now, direction * self._duties[name]))
            return
        self.motors[name].supply(direction * self._duties[name], self.now)
        if isinstance(sensor := self.sensors[name], SimulatedSensor):
            sensor.wake(self.now)

    def _schedule_relays(self) -> None:
        self._switch_due = min(
            (relay.switches_at for pair in self.relays.values() for relay in pair), default=math.inf
        )
