"""Random goals and faults, judged by the plant alone."""

import math

import pytest
from arms import driven, robot_of
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from mouse_arm.control.trajectory import Trajectory

pytestmark = pytest.mark.slow

JOINTS = st.integers(0, 1)
SHARES = st.floats(-0.2, 1)


class AnySequence(RuleBasedStateMachine):
    """Every joint is kept near its lower limit, so that the limit is met often."""

    @initialize(
        rig=st.sampled_from(["cylindrical", "gantry", "articulated"]), seed=st.integers(0, 9)
    )
    def switch_on(self, rig, seed):
        self.robot = robot_of(rig, seed)
        self.plant = self.robot.arm.plant
        self.axes = self.plant.drivetrain.axes
        self.robot.move({axis.name: axis.joint.limits[0] for axis in self.axes[:2]})
        self.deaf = False
        self.opened = {}  # by motor: the pin that was active last, and until when
        self.active = {}
        set_levels, command = self.plant.set_levels, self.robot.supervisor.command
        self.plant.set_levels = lambda levels: (self.check_pins(levels), set_levels(levels))
        self.robot.supervisor.command = lambda it: self.deaf or command(it)

    def check_pins(self, levels):
        for name, output in self.plant.drivetrain.motors.items():
            bridge = output.bridge
            pins = (bridge.forward, bridge.reverse)
            active = [pin for pin in pins if bool(levels >> pin & 1) != bridge.active_low]
            assert len(active) <= 1
            if (before := self.active.get(name)) and before != active:
                self.opened[name] = (before, self.plant.now)
            pin, since = self.opened.get(name, (active, 0))
            if active and active != pin:
                assert self.plant.now - since >= bridge.dead_time - 1e-4
            self.active[name] = active

    def run(self, seconds):
        for _ in range(round(seconds * 100)):
            self.robot.tick()
            counts = self.robot.supervisor.counts()
            for index, axis in enumerate(self.axes):
                beyond = (
                    counts.zeros[index] + axis.total(axis.joint.limits[0]) - counts.totals[index]
                )
                outward = self.active.get(axis.name) == [axis.motor.bridge.reverse]
                if counts.referenced[index] and outward:
                    assert beyond <= axis.overtravel
        assert self.plant.shorts == 0

    def place(self, joint, share):
        axis = self.axes[joint]
        return axis.joint.limits[0] + 400 * share * axis.sensor.scale

    @rule(seconds=st.sampled_from([0.01, 0.03, 0.1, 0.4]))
    def wait(self, seconds):
        self.run(seconds)

    @rule(joint=JOINTS, share=SHARES)
    def move(self, joint, share):
        self.robot.controller.move([self.axes[joint].name], [self.place(joint, share)])
        self.run(0.15)

    @rule(joint=JOINTS, counts=st.integers(-400, 400))
    def move_by(self, joint, counts):
        axis = self.axes[joint]
        self.robot.controller.move_by([axis.name], [counts * axis.sensor.scale])
        self.run(0.15)

    @rule(joint=JOINTS, shares=st.lists(SHARES, min_size=1, max_size=3))
    def follow(self, joint, shares):
        rows = [[self.place(joint, share)] for share in shares]
        self.robot.controller.follow(
            Trajectory([self.axes[joint].name], [1, 2, 3][: len(rows)], rows)
        )
        self.run(0.3)

    @rule(joint=JOINTS, velocity=st.sampled_from([-9.0, -0.01, 0.0, 9.0]))
    def jog(self, joint, velocity):
        self.robot.controller.jog([self.axes[joint].name], [velocity])
        self.run(0.1)

    @rule(joint=JOINTS, here=st.booleans())
    def home(self, joint, here):
        self.robot.controller.home([self.axes[joint].name], here)
        self.run(0.3)

    @rule(close=st.booleans())
    def grip(self, close):
        self.robot.controller.grip(close)
        self.run(0.05)

    @rule(what=st.sampled_from(["cancel", "stop", "reset", "reset", "deaf", "mend", "mend"]))
    def interfere(self, what):
        if what == "cancel":
            self.robot.controller.cancel()
        elif what == "stop":
            self.robot.supervisor.stop("test")
        elif what == "deaf":
            self.deaf = True
        else:
            if what == "mend":
                self.mend()
            self.robot.supervisor.reset()

    @rule(joint=JOINTS, fault=st.sampled_from(["blind", "jam", "swap"]))
    def fail(self, joint, fault):
        name = self.axes[joint].name
        if fault == "blind":
            self.plant.sensors[name].blind = True
        elif fault == "jam":
            self.plant.motors[name].end_stops = (self.robot.true()[name],) * 2
        else:
            self.plant.swapped.add(name)

    def mend(self):
        self.deaf = False
        self.plant.swapped.clear()
        for name, motor in self.plant.motors.items():
            self.plant.sensors[name].blind = False
            if motor.end_stops[0] == motor.end_stops[1] and name not in driven(self.robot):
                motor.end_stops = (-math.inf, math.inf)


TestAnySequence = AnySequence.TestCase
TestAnySequence.settings = settings(max_examples=60, stateful_step_count=30)
