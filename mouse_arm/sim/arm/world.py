"""All that lies behind a simulated arm's pins: bridges, a plant, sensors and switches."""

import math
from collections.abc import Mapping
from operator import attrgetter
from random import Random

from mouse_arm.hardware.pinout import MouseAxis, Potentiometer
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.sim.arm.bridge import SimulatedBridge
from mouse_arm.sim.arm.gripper import SimulatedGripper
from mouse_arm.sim.arm.mechanics.built_in import BuiltInPlant
from mouse_arm.sim.arm.plant import STEP, CheckedPlant, Plant
from mouse_arm.sim.arm.quadrature_sensor import SimulatedSensor
from mouse_arm.sim.arm.sampled_sensors import SimulatedMouseAxis, SimulatedPotentiometer
from mouse_arm.sim.arm.switch import SimulatedSwitch
from mouse_arm.sim.arm.track import Track

_DUE = attrgetter("due")

JointSensor = SimulatedSensor | SimulatedPotentiometer | SimulatedMouseAxis


class World:
    """Steps a plant, and turns its motion into edges. Devices reach it through a `Connector`.

    Its members are the ground truth and the places to put faults: for reports and tests alone.
    """

    def __init__(
        self,
        drivetrain: Drivetrain,
        seed: int,
        start: Mapping[str, float] | None = None,
        plant: Plant | None = None,
    ) -> None:
        """`start` has the built-in plant's joints that do not begin at their origin."""
        self.now = 0.0
        self.drivetrain = drivetrain
        self.shorts = 0  # how often both contacts of a motor were closed at once
        self.swapped: set[str] = set()  # motors whose two wires are exchanged
        self.held: set[str] = set()  # switches that a hand presses
        self.supported = False  # a hand keeps the arm still, until `release` or the first drive
        self.mechanics: BuiltInPlant | CheckedPlant = (
            BuiltInPlant(drivetrain, seed, start or {})
            if plant is None
            else CheckedPlant(plant, drivetrain.arm.names)
        )
        self.motors = self.mechanics.motors if isinstance(self.mechanics, BuiltInPlant) else {}
        self.gripper = SimulatedGripper(drivetrain.gripper.travel if drivetrain.gripper else 1.0)
        # Each part has its own random stream, so that one joint does not depend on the others.
        self._bridges = {
            name: SimulatedBridge(
                drivetrain.simulation.of(name).true_motor(motor).bridge,
                drivetrain.simulation.of(name),
                Random(f"{seed} {name} bridge"),
            )
            for name, motor in drivetrain.motors.items()
        }
        self.relays = {name: bridge.relays for name, bridge in self._bridges.items()}
        self._tracks = {name: Track(at) for name, at in self.mechanics.positions().items()}
        self._drives = {name: it for name, it in self._bridges.items() if name in self._tracks}
        self.sensors = {
            axis.name: self._sensor(axis, Random(f"{seed} {axis.name}")) for axis in drivetrain.axes
        }
        self._switches = [
            SimulatedSwitch(rule, self._tracks[rule.joint])
            for rule in drivetrain.homing
            if rule.switch
        ]
        self._edge_sources: list[SimulatedSensor | SimulatedSwitch | SimulatedGripper] = [
            *(sensor for sensor in self.sensors.values() if isinstance(sensor, SimulatedSensor)),
            *self._switches,
            self.gripper,
        ]
        self._terminals = dict.fromkeys(self._tracks, (0.0, 1.0))
        self._terminals_due = self._stepped_to = 0.0
        self._switch_due = math.inf
        self._levels: int | None = None

    def set_levels(self, levels: int) -> None:
        """Applies the output levels of the motors' device."""
        if levels == self._levels:
            return
        self._levels = levels
        for name, (forward, reverse) in self.relays.items():
            if forward.set_levels(levels, self.now) | reverse.set_levels(levels, self.now):
                self._supply(name)
        self._schedule_relays()

    def set_duty(self, motor: str, duty: float) -> None:
        duty = round(duty * 255) / 255
        if duty != self._bridges[motor].duty:
            self._bridges[motor].duty = duty
            self._supply(motor)

    def release(self) -> None:
        self.supported = False

    def force(self, joint: str, voltage: float) -> None:
        """Puts a voltage on a joint's motor, past its bridge, until that next changes."""
        self.supported = False
        if joint in self._drives:
            self._drives[joint].force(self.now, voltage)
            self._terminals_due = self.now
        else:
            self._terminals[joint] = (voltage, 1.0)

    def run_until_edge(self, limit: float) -> None:
        """Move `now` on to the next change of an input, or to `limit` if that comes first."""
        while True:
            source = min(self._edge_sources, key=_DUE)
            event = limit if limit < source.due else source.due
            if self._switch_due < event:
                event = self._switch_due
            if self._stepped_to < event:
                self._step(event)
                continue
            self.now = event
            if event == self._switch_due:
                self._switch_relays()
            elif event < source.due or source.fire():
                return

    def pressed(self) -> set[str]:
        """The names of the pressed switches."""
        pressed = self.held | {switch.name for switch in self._switches if switch.pressed}
        if self.drivetrain.gripper and self.gripper.holding:
            pressed.add(self.drivetrain.gripper.switch)
        return pressed

    def positions(self) -> dict[str, float]:
        return {name: track.at(self.now) for name, track in self._tracks.items()}

    def _step(self, until: float) -> None:
        """Steps the plant once. One that rests then skips on toward `until`."""
        if self.supported:
            self._stepped_to = until
            return
        began, mechanics = self._stepped_to, self.mechanics
        self._stepped_to = ends = began + STEP
        if self._terminals_due < ends:
            for name, bridge in self._drives.items():
                if bridge.due < ends:
                    self._terminals[name] = bridge.mean(began)
            self._terminals_due = min(map(_DUE, self._drives.values()), default=math.inf)
        mechanics.step(STEP, self._terminals)
        if mechanics.resting:
            self._stepped_to = max(ends, min(until, self._terminals_due))
            return
        for name, position in mechanics.positions().items():
            if position != (track := self._tracks[name]).last:
                track.extend(began, position)

    def _sensor(self, axis: Axis, random: Random) -> JointSensor:
        physics, track = self.drivetrain.simulation.of(axis.name), self._tracks[axis.name]
        match wire := axis.sensor.channel.input:
            case Potentiometer():
                return SimulatedPotentiometer(wire, axis, physics, track, random)
            case MouseAxis():
                return SimulatedMouseAxis(wire, axis, physics, track, random)
            case _:
                return SimulatedSensor(wire, axis.sensor.scale, physics, track, random)

    def _switch_relays(self) -> None:
        for name, (forward, reverse) in self.relays.items():
            for relay in (forward, reverse):
                if relay.switches_at == self.now:
                    relay.switch()
                    self.shorts += forward.closed and reverse.closed
                    self._supply(name)
        self._schedule_relays()

    def _supply(self, name: str) -> None:
        bridge, polarity = self._bridges[name], -1 if name in self.swapped else 1
        if name in self._drives:
            self.supported = False
            bridge.plan(self.now, polarity)
            self._terminals_due = min(self._terminals_due, bridge.due)
        else:
            forward, reverse = bridge.relays
            direction = polarity * (forward.closed - reverse.closed)
            self.gripper.supply(direction if bridge.duty else 0, self.now)

    def _schedule_relays(self) -> None:
        self._switch_due = min(
            (relay.switches_at for pair in self.relays.values() for relay in pair), default=math.inf
        )
