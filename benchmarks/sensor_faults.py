"""Jams and dead sensors at full speed and on slow paths, on each arm, in virtual time.

These faults are found by comparing the drive with the counts, which takes longer the less the motor
is driven. `benchmarks.faults` and `benchmarks.physics` both print `report`.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from random import Random

from rich.console import Console
from rich.table import Table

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
LONGEST_AT_FULL_SPEED = 0.3  # s
FARTHEST_WHEN_SLOW = math.radians(10)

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
    run_on: float  # how far the joint really went from the fault, in rad or m: see `report`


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


def from_rest(robot: SimulatedLink, axis: Axis, share: float) -> Goal:
    """A move to the upper limit, with the fault there from the start."""
    return robot.controller.move([axis.name], [axis.joint.limits[1]])


def slow_path(speed: float, robot: SimulatedLink, axis: Axis, share: float) -> Goal:
    """One joint at `speed` in mm/s or degrees a second, with the fault at 10 to 20 % of it."""
    unit = axis.joint.dimension
    room = unit.from_si(axis.joint.limits[1] - axis.origin)
    duration = min(_PATH_TIME, int(room / speed))
    times = range(_POINT_PERIOD, duration + 1, _POINT_PERIOD)
    points = [[axis.origin + speed * unit.units[unit.everyday] * time] for time in times]
    goal = robot.controller.follow(Trajectory([axis.name], list(times), points))
    robot.wait((0.1 + 0.1 * share) * duration)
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
    robot.wait(1.0)
    is_held = any(it.motor == axis.name and it.active for it in robot.outputs.motors)
    if (goal := motion(robot, axis, Random(seed).random())) is None:
        return None
    assert goal.outcome is None, f"the motion ended before its fault: {goal.outcome}"
    contacts = [relay for pair in robot.arm.plant.relays.values() for relay in pair]

    def is_over() -> bool:
        has_ended = robot.outputs.stopped or goal.outcome is not None
        return has_ended and not any(relay.closed for relay in contacts)

    began, start = robot.now(), robot.true()[axis.name]
    fault(robot, axis)
    robot.wait(_PATH_TIME, until=is_over)
    seconds = robot.now() - began
    robot.wait(0.0 if is_held else _COAST)
    run_on = abs(robot.true()[axis.name] - start)
    return Trial(axis, seconds if robot.outputs.stopped else None, run_on)


def cases() -> Iterator[tuple[str, str, list[Trial], list[Trial]]]:
    """The rig, the motion, and the trials with a jam and with a dead sensor, on every joint."""
    for rig in RIGS:
        drivetrain = load_rig(rig).require_drivetrain()
        motions: dict[str, list[Motion]] = {
            "full speed": [full_speed],
            "from rest": [from_rest],
            "1 mm/s or 1°/s": [partial(slow_path, 1.0)],
        }
        if not drivetrain.axes[0].require_motor().on_relays:
            motions |= {f"{it:g}°/s": [partial(slow_path, it)] for it in (0.1, 3, 10)}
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


def report() -> bool:
    """The run-on includes the coast, but not the fall of a joint that sinks after any stop."""
    table = Table("rig", "motion", "jam, ms", "dead sensor, ms", "runs on by", "unnoticed")
    table.caption = (
        f"Simulated, in virtual time. The worst of {TRIALS} trials on each joint, "
        "from the fault until the stop. The targets are 300 ms at full speed, "
        "and a run-on of 10° from 1 to 10°/s."
    )
    met = True
    for rig, motion, jammed, blind in cases():
        trials = jammed + blind
        unnoticed = sum(trial.seconds is None for trial in trials)
        times = (f"{1e3 * _longest(part):.0f}" for part in (jammed, blind))
        table.add_row(rig, motion, *times, _farthest(blind), f"{unnoticed} of {len(trials)}")
        if motion == "full speed":
            met &= not unnoticed and _longest(trials) <= LONGEST_AT_FULL_SPEED
        elif motion.endswith(("1°/s", "3°/s", "10°/s")) and motion != "0.1°/s":
            turning = [it.run_on for it in blind if it.axis.joint.revolute]
            met &= not unnoticed and max(turning) <= FARTHEST_WHEN_SLOW
    Console().print(table)
    return met


def _longest(trials: list[Trial]) -> float:
    return max((it.seconds for it in trials if it.seconds is not None), default=float("nan"))


def _farthest(trials: list[Trial]) -> str:
    """The longest run-on of a turning joint, and that of a sliding one."""
    by_unit = {it.axis.joint.dimension.everyday: it for it in sorted(trials, key=_run_on)}
    return ", ".join(it.axis.joint.dimension.show(it.run_on) for _, it in sorted(by_unit.items()))


def _run_on(trial: Trial) -> float:
    return trial.run_on
