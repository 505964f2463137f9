"""Follows a timed trajectory: PWM joints track it, and relay joints move point to point."""

from collections.abc import Iterable, Mapping
from itertools import chain

from mouse_arm.control.goal import Cause, Forecast, Goal, ToleranceMiss
from mouse_arm.control.jobs.moving import settle
from mouse_arm.control.profile import JointProfile
from mouse_arm.control.relay_forecast import count_closures, strays
from mouse_arm.control.servo_bank import Procedure, ServoBank
from mouse_arm.control.servos.pwm import PwmServo
from mouse_arm.control.servos.relay import RelayServo
from mouse_arm.control.target_checks import check_names, require_reference
from mouse_arm.control.trajectory import Tolerances, Trajectory, plan_profiles

_LEGS_A_SAMPLE = 8  # to forecast; all at once, they would outlast the leases of other goals
_LONGEST_CHORD = 16  # counts between knots, over which a potentiometer's curve is straight enough


def follow(
    trajectory: Trajectory, tolerances: Tolerances, bank: ServoBank, goal: Goal
) -> Procedure:
    names = {*tolerances.path, *tolerances.path_velocity, *tolerances.goal}
    check_names(bank.drivetrain.arm.joints, list(names))
    profiles, forecasting = _plan(trajectory, bank, goal)
    due = bank.time + trajectory.delay
    return chain(forecasting, _run(profiles, due, tolerances, bank, goal))


def try_out(trajectory: Trajectory, bank: ServoBank, goal: Goal) -> Procedure:
    """Check a trajectory; the procedure only fills in the goal's forecast."""
    return _plan(trajectory, bank, goal)[1]


def _plan(
    trajectory: Trajectory, bank: ServoBank, goal: Goal
) -> tuple[dict[str, JointProfile], Procedure]:
    drivetrain = bank.drivetrain
    check_names(drivetrain.arm.joints, trajectory.names)
    require_reference(name for name in trajectory.names if not bank.is_referenced(name))
    start = {name: bank.position(name) for name in drivetrain.arm.names}
    profiles = plan_profiles(trajectory, start, drivetrain)
    return profiles, _forecast(
        strays(profiles, start, drivetrain), count_closures(profiles, drivetrain), goal
    )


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
    profiles: Mapping[str, JointProfile],
    due: float,
    tolerances: Tolerances,
    bank: ServoBank,
    goal: Goal,
) -> Procedure:
    began = max(due, bank.time)
    relays: dict[str, RelayServo] = {}
    for name, profile in profiles.items():
        if isinstance(servo := bank.servos[name], PwmServo):
            servo.follow(_in_totals(profile, name, bank), began)
        else:
            relays[name] = servo

    times = next(iter(profiles.values())).times
    point = min(1, len(times) - 1)  # the next that the relay joints are to set out for
    while point < len(times) or bank.busy(profiles) or bank.time < began + times[-1]:
        elapsed = bank.time - began
        # Relay joints leave a point no earlier than its time, and only once all are at rest.
        if point < len(times) and elapsed >= times[max(point - 1, 0)] and not bank.busy(relays):
            for name, servo in relays.items():
                total = bank.total(name, profiles[name].positions[point])
                servo.aim(total, passing=point < len(times) - 1)
            point = point + 1 if relays else len(times)
        goal.targets = {name: profile.at(elapsed)[0] for name, profile in profiles.items()}
        goal.progress = min(max(elapsed / times[-1], 0.0), 1.0) if times[-1] else 1.0
        _check_on_the_way(profiles, elapsed, tolerances, bank)
        yield
    for _ in settle({name: profile.end for name, profile in profiles.items()}, bank):
        _check_on_the_way(profiles, bank.time - began, tolerances, bank)
        yield
    for name, profile in profiles.items():
        error = bank.position(name) - profile.end
        _check(name, error, tolerances.goal, "from its last point", Cause.GOAL_TOLERANCE, bank)


def _in_totals(profile: JointProfile, name: str, bank: ServoBank) -> JointProfile:
    axis = bank.axes[name]
    if not axis.sensor.curve.is_straight:
        profile = profile.subdivided(_LONGEST_CHORD * axis.sensor.scale)
    return profile.mapped(lambda it: (bank.total(name, it), 1 / axis.scale_at(it)))


def _check_on_the_way(
    profiles: Mapping[str, JointProfile], elapsed: float, tolerances: Tolerances, bank: ServoBank
) -> None:
    for name, profile in profiles.items():
        position, velocity = profile.at(elapsed)
        error, axis = bank.position(name) - position, bank.axes[name]
        scale = axis.scale_at(position)
        if 0 <= elapsed <= profile.duration:
            where = f"off its path at {elapsed:.2f} s"
            _check(name, error, tolerances.path, where, Cause.PATH_TOLERANCE, bank)
            if name in tolerances.path_velocity:
                error = bank.reading(name).velocity * scale - velocity
                where = f"a second off its velocity at {elapsed:.2f} s"
                _check(name, error, tolerances.path_velocity, where, Cause.PATH_TOLERANCE, bank)
        elif elapsed > profile.duration + tolerances.lateness:
            allowed = {name: tolerances.goal.get(name, bank.reading(name).tolerance * scale)}
            where = f"from its last point, {tolerances.lateness:g} s after its time"
            _check(name, error, allowed, where, Cause.GOAL_TOLERANCE, bank)


def _check(
    name: str, error: float, allowed: Mapping[str, float], where: str, cause: Cause, bank: ServoBank
) -> None:
    if name in allowed and abs(error) > allowed[name]:
        show = bank.axes[name].joint.dimension.show
        raise ToleranceMiss(
            f'"{name}" is {show(abs(error), 3)} {where}; the tolerance is '
            f"{show(allowed[name], 3)}.",
            cause,
        )
