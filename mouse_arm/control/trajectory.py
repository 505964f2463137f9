"""Timed joint trajectories, and the checks that an arm can follow them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise

from mouse_arm.control.goal import Cause, Refusal
from mouse_arm.control.profile import JointProfile
from mouse_arm.control.target_checks import check_names, check_targets
from mouse_arm.errors import InputError
from mouse_arm.rig.drivetrain import Axis, Drivetrain

MOST_POINTS = 2_000  # so that checking them holds up no running goal for a lease's life
LONGEST_DURATION = 86_400.0  # s
SUREST_SPEED = 0.9  # of the nominal one: what a motor makes under its heaviest load


@dataclass(frozen=True)
class Trajectory:
    """A trajectory in SI, as in trajectory_msgs: a row for each point, a column for each joint."""

    names: Sequence[str]
    times: Sequence[float]  # s from its start
    positions: Sequence[Sequence[float]]
    velocities: Sequence[Sequence[float]] = ()  # for every point or for none
    delay: float = 0.0  # s until its start; less than 0 if its stamp has passed

    def slowed(self, share: float) -> "Trajectory":
        """The same path, at a share of its speed."""
        velocities = [[velocity * share for velocity in row] for row in self.velocities]
        return replace(self, times=[time / share for time in self.times], velocities=velocities)


@dataclass(frozen=True)
class Tolerances:
    """A goal's own tolerances by joint, in SI. The servos' tolerances also hold at the end."""

    path: Mapping[str, float] = field(default_factory=dict)
    path_velocity: Mapping[str, float] = field(default_factory=dict)
    goal: Mapping[str, float] = field(default_factory=dict)
    lateness: float = math.inf  # s after the last point's time


def plan_profiles(
    trajectory: Trajectory, start: Mapping[str, float], drivetrain: Drivetrain
) -> dict[str, JointProfile]:
    """Each joint's profile from `start`, all with the same knots. Raises `InputError`."""
    _check_form(trajectory, drivetrain)
    axes = {axis.name: axis for axis in drivetrain.axes}
    profiles = {}
    for column, name in enumerate(trajectory.names):
        times = list(trajectory.times)
        positions = [row[column] for row in trajectory.positions]
        velocities = [row[column] for row in trajectory.velocities if len(row)]
        if times[0] > 0:
            times, positions = [0.0, *times], [start[name], *positions]
            velocities = velocities and [0.0, *velocities]
        else:
            _check_start(axes[name], start[name], positions[0])
        on_relays = axes[name].require_motor().on_relays  # which cannot follow a curve
        profiles[name] = JointProfile(times, positions, None if on_relays else velocities or None)
        _check_profile(axes[name], profiles[name])
    return profiles


def _check_form(trajectory: Trajectory, drivetrain: Drivetrain) -> None:
    names, times = trajectory.names, trajectory.times
    if not names:
        raise Refusal("The trajectory names no joint. Fill in joint_names.", Cause.JOINT_NAMES)
    check_names(drivetrain.arm.joints, names)
    if not 0 < len(times) <= MOST_POINTS:
        raise InputError(f"The trajectory has {len(times)} points. Give 1 to {MOST_POINTS:,}.")
    if not (times[0] >= 0 and times[-1] <= LONGEST_DURATION):
        raise InputError("Every time_from_start must lie between 0 and a day.")
    for number, (before, after) in enumerate(pairwise(times), 2):
        if not after > before:
            raise InputError(f"Point {number} is not later than the one before it.")
    if trajectory.delay + times[-1] < 0:
        message = "The trajectory's stamp and its end have passed. Leave it 0 to start at once."
        raise Refusal(message, Cause.OLD_STAMP)
    if trajectory.delay > LONGEST_DURATION:
        raise InputError("The trajectory's stamp is over a day away. Leave it 0 to start at once.")
    for number, row in enumerate(trajectory.positions, 1):
        try:
            check_targets(drivetrain.arm.joints, names, row)
        except InputError as error:
            raise InputError(f"Point {number}: {error}") from None
    if any(len(row) for row in trajectory.velocities):
        for number, row in enumerate(trajectory.velocities, 1):
            if len(row) != len(names) or not all(map(math.isfinite, row)):
                raise InputError(
                    f"Point {number} needs a velocity for each joint, as the others have. "
                    "Give them at every point, or at none."
                )


def _check_start(axis: Axis, position: float, first: float) -> None:
    if abs(first - position) > axis.overtravel * axis.sensor.scale:
        show = axis.joint.dimension.show
        raise InputError(
            f'The trajectory has "{axis.name}" at {show(first)} at time 0, but it is at '
            f"{show(position)}. Move there first, or give the first point some time."
        )


def _check_profile(axis: Axis, profile: JointProfile) -> None:
    """Check speed and limits along the whole spline, which may overshoot between its points."""
    joint, fastest = axis.joint, SUREST_SPEED * axis.require_motor().speed
    outside = max(
        abs(profile.positions[0] - joint.clamp(profile.positions[0])), axis.sensor.scale / 2
    )
    show = joint.dimension.show
    # The points come first, since a curve through absurd velocities overflows to NaN.
    points = zip(profile.times, profile.positions, profile.velocities or (), strict=False)
    for time, position, velocity in chain(points, profile.extremes()):
        if abs(position - joint.clamp(position)) > outside:
            raise InputError(
                f'At {time:.2f} s "{joint.name}" would swing to {show(position)}, past its limit '
                f"of {show(joint.clamp(position))}. Lower the velocities near it."
            )
        if abs(velocity) > fastest * (1 + 1e-9):
            raise InputError(
                f'At {time:.2f} s "{joint.name}" would need {show(abs(velocity))}/s, and can be '
                f"trusted with {show(fastest)}/s. Go slower."
            )
