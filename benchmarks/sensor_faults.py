"""Jams and dead sensors at full speed and on slow paths, on each arm, in virtual time.

These faults are found by comparing the drive with the counts, which takes longer the less the motor
is driven. `benchmarks.faults` prints the results.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from random import Random

from benchmarks.servos import planned
from mouse_arm.control.goal import Goal
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.rig.load import load_rig
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.sim.arm.sampled_sensors import SimulatedPotentiometer
from mouse_arm.tasks.plan import PlannedStep

RIGS = ("cylindrical", "scara", "gantry", "articulated", "ksr10")
TRIALS = 5  # for each joint, each with its own seed and instant

_PATH_TIME = 40  # s
_POINT_PERIOD = 2  # s, as `line_to` has it on relays
_COAST = 0.5  # s for a joint to come to rest after the stop

Fault = Callable[[SimulatedLink, Axis], None]
# Starts a motion and runs it up to the fault, at a share of the way. None if the joint stays still.
Motion = Callable[[SimulatedLink, Axis, float], Goal | None]


@dataclass(frozen=True)
class Trial:
    axis: Axis
    seconds: float | None  # from the fault until the stop, with every contact open; None if no stop
    run_on: float  # how far the joint really went from the fault until rest, in rad or m


def jam(robot: SimulatedLink, axis: Axis) -> None:
    motor = robot.arm.plant.motors[axis.name]
    motor.end_stops = (motor.position, motor.position)


def freeze_sensor(robot: SimulatedLink, axis: Axis) -> None:
    """An encoder stops counting. A potentiometer keeps its reading, as if loose on its shaft."""
    sensor = robot.arm.plant.sensors[axis.name]
    if isinstance(sensor, SimulatedPotentiometer):
        sensor.stuck_at = robot.true()[axis.name]
    else:
        sensor.blind = True


def full_speed(robot: SimulatedLink, axis: Axis, share: float) -> Goal:
    """A move to the upper limit, with the fault between 20 % and 40 % of the way."""
    start, end = axis.origin, axis.joint.limits[1]
    goal = robot.controller.move([axis.name], [end])
    fault_at = start + (0.2 + 0.2 * share) * (end - start)
    robot.wait(math.inf, lambda: robot.positions[axis.name] > fault_at or bool(goal.outcome))
    return goal


def slow_path(speed: float, robot: SimulatedLink, axis: Axis, share: float) -> Goal:
    """One joint at `speed` in mm/s or degrees a second, with the fault after 4 to 8 s."""
    unit = axis.joint.dimension
    times = range(_POINT_PERIOD, _PATH_TIME + 1, _POINT_PERIOD)
    points = [[axis.origin + speed * unit.units[unit.everyday] * time] for time in times]
    goal = robot.controller.follow(Trajectory([axis.name], list(times), points))
    robot.wait(4 + 4 * share)
    return goal


def on_line(
    plan: list[PlannedStep], line: int, robot: SimulatedLink, axis: Axis, share: float
) -> Goal | None:
    """The straight line at this index of a plan, with the fault in its first half."""
    step = plan[line]
    assert step.trajectory
    if axis.name not in step.moves:
        return None
    robot.move(plan[line - 1].target)
    goal = robot.controller.follow(step.trajectory)
    robot.wait((0.1 + 0.4 * share) * step.trajectory.times[-1])
    return goal


def run_trial(
    drivetrain: Drivetrain, axis: Axis, motion: Motion, fault: Fault, seed: int
) -> Trial | None:
    robot = SimulatedLink(drivetrain, seed)
    if (goal := motion(robot, axis, Random(seed).random())) is None:
        return None
    assert goal.outcome is None, f"the motion ended before its fault: {goal.outcome}"
    contacts = [relay for pair in robot.arm.plant.relays.values() for relay in pair]

    def is_over() -> bool:
        has_ended = robot.outputs.stopped or goal.outcome is not None
        return has_ended and not any(relay.closed for relay in contacts)

    began, start = robot.now(), robot.true()[axis.name]
    fault(robot, axis)
    robot.wait(math.inf, until=is_over)
    seconds = robot.now() - began
    robot.wait(_COAST)
    run_on = abs(robot.true()[axis.name] - start)
    return Trial(axis, seconds if robot.outputs.stopped else None, run_on)


def cases() -> Iterator[tuple[str, str, list[Trial], list[Trial]]]:
    """The rig, the motion, and the trials with a jam and with a dead sensor, on every joint."""
    for rig in RIGS:
        drivetrain = load_rig(rig).require_drivetrain()
        motions: dict[str, list[Motion]] = {
            "full speed": [full_speed],
            "1 mm/s or 1°/s": [partial(slow_path, 1.0)],
        }
        if not drivetrain.axes[0].require_motor().on_relays:
            motions["0.1°/s"] = [partial(slow_path, 0.1)]
        if rig == "ksr10":
            plan = planned("l_path", drivetrain)
            motions["l_path"] = [partial(on_line, plan, line) for line in (1, 2)]
        for name, variants in motions.items():
            yield (
                rig,
                name,
                _trials(drivetrain, variants, jam),
                _trials(drivetrain, variants, freeze_sensor),
            )


def _trials(drivetrain: Drivetrain, motions: list[Motion], fault: Fault) -> list[Trial]:
    return [
        trial
        for axis, motion, seed in product(drivetrain.axes, motions, range(TRIALS))
        if (trial := run_trial(drivetrain, axis, motion, fault, seed))
    ]
