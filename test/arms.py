"""Simulated arms for the tests of control, and ways to look at them."""

from dataclasses import replace

from mouse_arm import load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.robot.trace import Trace


def robot_of(rig, seed=0, **options):
    return SimulatedLink(load_rig(rig).drivetrain, seed, **options)


def traced(robot):
    """A new trace, of what the robot does from now on."""
    robot.trace = Trace(robot.arm.plant.drivetrain)
    return robot.trace


def with_motors(drivetrain, **changes):
    """The same arm, with these fields of every motor changed: by a function, or to a value."""

    def changed(motor):
        return replace(
            motor,
            **{k: v(getattr(motor, k)) if callable(v) else v for k, v in changes.items()},
        )

    return replace(
        drivetrain, axes=tuple(replace(a, motor=changed(a.motor)) for a in drivetrain.axes)
    )


def driven(robot):
    """The motors that truly have a contact closed."""
    return [name for name, pair in robot.arm.plant.relays.items() if any(r.closed for r in pair)]


def seconds_until(robot, condition, longest=10):
    began = robot.now()
    while not condition():
        assert robot.now() - began < longest
        robot.tick()
    return robot.now() - began


def referenced(robot):
    return [name for name, it in robot.controller.estimator.joints.items() if it.referenced]
