"""Works a task out into joint targets, so that all of it is checked before anything moves."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from numpy.typing import ArrayLike

from mouse_arm.control.goal import Forecast
from mouse_arm.control.jobs.homing import checking_order, homing_order, resting_place
from mouse_arm.control.relay_forecast import forecast
from mouse_arm.control.target_checks import check_targets
from mouse_arm.control.trajectory import MOST_POINTS, Trajectory, plan_profiles
from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.path import PathError
from mouse_arm.kinematics.transforms import pose_from_xyz_rpy
from mouse_arm.rig.drivetrain import Drivetrain, HomingRule
from mouse_arm.safety.wear import RATED_PERIOD
from mouse_arm.tasks.steps import Check, Grip, Home, LineTo, Move, MoveBy, MoveTo, Step, Wait
from mouse_arm.units import LENGTH

# Gives the joint positions for a target that are nearest to a seed, or raises `InputError`.
Solver = Callable[[MoveTo, list[float]], list[float]]

_LINE_STEP = 0.1  # s between the points of a line for PWM joints


@dataclass(frozen=True)
class PlannedStep:
    step: Step
    target: dict[str, float]  # where every joint is to be after it
    moves: tuple[str, ...] = ()  # the joints whose target it changes
    trajectory: Trajectory | None = None  # of a line
    forecast: Forecast = field(default_factory=Forecast)


def local_solver(arm: Arm) -> Solver:
    def solve(goal: MoveTo, seed: list[float]) -> list[float]:
        found = arm.ik(_ik_target(goal), seed=seed, pitch=goal.pitch)
        if not found:
            raise InputError(found.message)
        return [float(position) for position in found.solutions[0]]

    return solve


def plan_task(
    steps: Sequence[Step],
    drivetrain: Drivetrain,
    solve: Solver,
    start: Mapping[str, float] | None = None,
    unreferenced: Collection[str] = (),
) -> list[PlannedStep]:
    """The task as it would run from `start`, or else the origin. Raises `InputError`."""
    target = {
        axis.name: axis.joint.clamp(start[axis.name]) if start else axis.origin
        for axis in drivetrain.axes
    }
    unknown, plan = list(unreferenced), []
    for step in steps:
        try:
            if unknown and not isinstance(step.action, Home | Grip | Wait):
                raise InputError(
                    f'On real hardware "{unknown[0]}" starts unreferenced. '
                    'Put "- home: all" before this step, or run the task with --home.'
                )
            planned = _plan_step(step, target, drivetrain, solve)
        except (InputError, PathError) as error:
            raise InputError(f"{step.place}: {error}" if step.place else str(error)) from None
        if isinstance(step.action, Home):
            unknown = [name for name in unknown if name not in planned.moves]
        plan.append(planned)
        target = planned.target
    return plan


def _plan_step(
    step: Step, last: dict[str, float], drivetrain: Drivetrain, solve: Solver
) -> PlannedStep:
    match step.action:
        case Move(positions):
            return _plan_move(step, last | positions, last, drivetrain)
        case MoveBy(distances):
            moved = {name: last[name] + distance for name, distance in distances.items()}
            return _plan_move(step, last | moved, last, drivetrain)
        case MoveTo() as goal:
            solution = dict(zip(last, solve(goal, list(last.values())), strict=True))
            return _plan_move(step, solution, last, drivetrain)
        case LineTo() as line:
            return _plan_line(step, line, last, drivetrain)
        case Home(names, here):
            return _plan_homing(step, homing_order(drivetrain, names, here), last, drivetrain)
        case Check(names):
            return _plan_homing(step, checking_order(drivetrain, names), last, drivetrain)
        case Grip() if not drivetrain.gripper:
            raise InputError("This rig's wiring has no gripper. Add one, or remove the step.")
        case Grip(must_hold=True) if drivetrain.gripper and not drivetrain.gripper.switch:
            raise InputError('This gripper has no switch to feel a grasp. Write "grip: close".')
        case _:
            return PlannedStep(step, last)


def _plan_homing(
    step: Step, order: list[HomingRule], last: dict[str, float], drivetrain: Drivetrain
) -> PlannedStep:
    axes = {axis.name: axis for axis in drivetrain.axes}
    places = {home.joint: resting_place(home, axes[home.joint]) for home in order}
    return PlannedStep(step, last | places, tuple(places))


def _plan_move(
    step: Step, target: dict[str, float], last: dict[str, float], drivetrain: Drivetrain
) -> PlannedStep:
    target = check_targets(drivetrain.arm.joints, list(target), list(target.values()))
    moves = tuple(
        axis.name
        for axis in drivetrain.axes
        if abs(target[axis.name] - last[axis.name]) > axis.sensor.scale / 2
    )
    return PlannedStep(step, target, moves)


def _plan_line(
    step: Step, line: LineTo, last: dict[str, float], drivetrain: Drivetrain
) -> PlannedStep:
    has_relays = any(axis.require_motor().on_relays for axis in drivetrain.axes)
    seconds = math.dist(drivetrain.arm.fk(list(last.values()))[:3, 3], line.end.xyz) / line.speed
    path = drivetrain.arm.path(
        list(last.values()),
        _ik_target(line.end),
        line.speed,
        step=max(RATED_PERIOD if has_relays else _LINE_STEP, seconds / (MOST_POINTS - 1)),
        pitch=line.end.pitch,
    )
    trajectory = Trajectory(list(last), path.times.tolist(), path.positions.tolist())
    expected = forecast(plan_profiles(trajectory, last, drivetrain), last, drivetrain)
    if line.within is not None and expected.stray > line.within:
        raise InputError(
            f"On relays the tool would stray {LENGTH.show(expected.stray)} from this line, and "
            f'"within" allows {LENGTH.show(line.within)}. Lower the speed, for closer waypoints.'
        )
    end = dict(zip(last, trajectory.positions[-1], strict=True))
    return replace(
        _plan_move(step, end, last, drivetrain), trajectory=trajectory, forecast=expected
    )


def _ik_target(goal: MoveTo) -> ArrayLike:
    return pose_from_xyz_rpy(goal.xyz, goal.rpy) if goal.rpy else goal.xyz
