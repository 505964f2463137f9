"""Follows a timed trajectory: PWM joints track it, and those on relays go from point to point."""

from collections.abc import Iterable, Mapping
from itertools import chain

from mouse_arm.control.goal import Cause, Forecast, Goal, Miss
from mouse_arm.control.jobs.moving import settle
from mouse_arm.control.profile import Track
from mouse_arm.control.relay_forecast import count_closures, strays
from mouse_arm.control.servo_bank import Drives, Procedure
from mouse_arm.control.servos.pwm import PwmServo
from mouse_arm.control.servos.relay import RelayServo
from mouse_arm.control.target_checks import check_names, require_reference
from mouse_arm.control.trajectory import Tolerances, Trajectory, plan_tracks

_LEGS_A_SAMPLE = 8  # to forecast; all at once, they would outlast the leases of other goals


def follow(trajectory: Trajectory, tolerances: Tolerances, drives: Drives, goal: Goal) -> Procedure:
    names = {*tolerances.path, *tolerances.path_velocity, *tolerances.goal}
    check_names(drives.wiring.arm.joints, list(names))
    tracks, forecasting = _plan(trajectory, drives, goal)
    due = drives.time + trajectory.delay
    return chain(forecasting, _run(tracks, due, tolerances, drives, goal))


def try_out(trajectory: Trajectory, drives: Drives, goal: Goal) -> Procedure:
    """Its procedure only gives the goal its forecast."""
    return _plan(trajectory, drives, goal)[1]


def _plan(trajectory: Trajectory, drives: Drives, goal: Goal) -> tuple[dict[str, Track], Procedure]:
    wiring = drives.wiring
    check_names(wiring.arm.joints, trajectory.names)
    require_reference(name for name in trajectory.names if not drives.is_referenced(name))
    start = {name: drives.position(name) for name in wiring.arm.names}
    tracks = plan_tracks(trajectory, start, wiring)
    return tracks, _forecast(strays(tracks, start, wiring), count_closures(tracks, wiring), goal)


def _forecast(legs: Iterable[float], closures: int, goal: Goal) -> Procedure:
    farthest = 0.0
    for number, stray in enumerate(legs, 1):
        farthest = max(farthest, stray)
        if number % _LEGS_A_SAMPLE == 0:
            yield
    goal.forecast = Forecast(farthest, closures)
    if closures:
        yield  # for it to be announced before anything moves


def _run(
    tracks: Mapping[str, Track], due: float, tolerances: Tolerances, drives: Drives, goal: Goal
) -> Procedure:
    began = max(due, drives.time)
    relays: dict[str, RelayServo] = {}
    for name, track in tracks.items():
        if isinstance(servo := drives.servos[name], PwmServo):
            scale = drives.axes[name].sensor.scale
            servo.follow(track.scaled(1 / scale, drives.total(name, 0.0)), began)
        else:
            relays[name] = servo

    times = next(iter(tracks.values())).times
    point = min(1, len(times) - 1)  # the next that the relay joints are to set out for
    while point < len(times) or drives.busy(tracks) or drives.time < began + times[-1]:
        elapsed = drives.time - began
        # They never leave a point early, and leave it late only until all are at rest there.
        if point < len(times) and elapsed >= times[max(point - 1, 0)] and not drives.busy(relays):
            for name, servo in relays.items():
                total = drives.total(name, tracks[name].positions[point])
                servo.aim(total, passing=point < len(times) - 1)
            point = point + 1 if relays else len(times)
        goal.targets = {name: track.at(elapsed)[0] for name, track in tracks.items()}
        goal.progress = min(max(elapsed / times[-1], 0.0), 1.0) if times[-1] else 1.0
        _check_on_the_way(tracks, elapsed, tolerances, drives)
        yield
    for _ in settle({name: track.end for name, track in tracks.items()}, drives):
        _check_on_the_way(tracks, drives.time - began, tolerances, drives)
        yield
    for name, track in tracks.items():
        error = drives.position(name) - track.end
        _check(name, error, tolerances.goal, "from its last point", Cause.GOAL_TOLERANCE, drives)


def _check_on_the_way(
    tracks: Mapping[str, Track], elapsed: float, tolerances: Tolerances, drives: Drives
) -> None:
    for name, track in tracks.items():
        position, velocity = track.at(elapsed)
        error, axis = drives.position(name) - position, drives.axes[name]
        if 0 <= elapsed <= track.duration:
            where = f"off its path at {elapsed:.2f} s"
            _check(name, error, tolerances.path, where, Cause.PATH_TOLERANCE, drives)
            if name in tolerances.path_velocity:
                error = drives.reading(name).velocity * axis.sensor.scale - velocity
                where = f"a second off its velocity at {elapsed:.2f} s"
                _check(name, error, tolerances.path_velocity, where, Cause.PATH_TOLERANCE, drives)
        elif elapsed > track.duration + tolerances.lateness:
            allowed = {name: tolerances.goal.get(name, axis.sensor.tolerance * axis.sensor.scale)}
            where = f"from its last point, {tolerances.lateness:g} s after its time"
            _check(name, error, allowed, where, Cause.GOAL_TOLERANCE, drives)


def _check(
    name: str, error: float, allowed: Mapping[str, float], where: str, cause: Cause, drives: Drives
) -> None:
    if name in allowed and abs(error) > allowed[name]:
        show = drives.axes[name].joint.dimension.show
        raise Miss(
            f'"{name}" is {show(abs(error), 3)} {where}; the tolerance is '
            f"{show(allowed[name], 3)}.",
            cause,
        )
