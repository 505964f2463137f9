"""Point-to-point moves in joint space."""

from collections.abc import Iterable, Mapping, Sequence

from mouse_arm.control.goal import Goal
from mouse_arm.control.servo_bank import Procedure, ServoBank
from mouse_arm.control.servos.hunting import Hunt
from mouse_arm.control.servos.pwm import PwmServo
from mouse_arm.control.target_checks import check_distances, check_targets, require_reference
from mouse_arm.errors import InputError
from mouse_arm.rig.drivetrain import Axis

SLOWEST_SHARE = 0.01  # of the usual speed


def move(
    names: Sequence[str], positions: Sequence[float], speed: float, bank: ServoBank, goal: Goal
) -> Procedure:
    goal.targets = check_targets(bank.drivetrain.arm.joints, names, positions)
    require_reference(name for name in names if not bank.is_referenced(name))
    return _move_at(speed, bank, goal)


def move_by(
    names: Sequence[str], distances: Sequence[float], speed: float, bank: ServoBank, goal: Goal
) -> Procedure:
    """Move by distances from the present positions. Unreferenced joints have no limits."""
    goal.targets = {}
    for name, distance in check_distances(bank.drivetrain.arm.joints, names, distances).items():
        joint, position = bank.axes[name].joint, bank.position(name)
        target = position + distance
        is_moving_back_in = (joint.clamp(position) - position) * distance > 0
        if not bank.is_referenced(name) or (
            is_moving_back_in and abs(distance) <= abs(joint.clamp(position) - position)
        ):
            goal.targets[name] = target
        else:
            goal.targets |= check_targets(
                [joint], [name], [target if distance else joint.clamp(target)]
            )
    return _move_at(speed, bank, goal)


def _move_at(speed: float, bank: ServoBank, goal: Goal) -> Procedure:
    if not SLOWEST_SHARE <= speed <= 1:
        raise InputError(f"The speed is {speed:g}. Give a share from {SLOWEST_SHARE:g} to 1.")
    if speed < 1 and (warning := one_speed_warning(bank.axes[name] for name in goal.targets)):
        goal.warnings = [warning]
    return move_to(goal.targets, bank, speed)


def one_speed_warning(axes: Iterable[Axis]) -> str:
    """What to say if these joints were asked to go slower. It is empty if all of them can."""
    names = ", ".join(f'"{it.name}"' for it in axes if it.require_motor().on_relays)
    return names and f"Relays have only one speed, so these joints move at full speed: {names}."


def move_to(targets: Mapping[str, float], bank: ServoBank, speed: float = 1.0) -> Procedure:
    yield from _move_once(targets, bank, speed)
    yield from settle(targets, bank)


def settle(targets: Mapping[str, float], bank: ServoBank) -> Procedure:
    """Correct the joints that sagged or were shaken out of tolerance while others moved."""
    hunts = {name: Hunt(bank.axes[name]) for name in targets}
    while errors := _errors(targets, bank):
        for name, error in errors.items():
            hunts[name].begin_try(error, bank.reading(name).tolerance)
        yield from _move_once({name: targets[name] for name in errors}, bank)


def _errors(targets: Mapping[str, float], bank: ServoBank) -> dict[str, float]:
    """The position errors, in counts, of the joints that are out of tolerance."""
    return {
        name: error
        for name, target in targets.items()
        if abs(error := bank.total(name, target) - bank.reading(name).position)
        > bank.reading(name).tolerance
    }


def _move_once(targets: Mapping[str, float], bank: ServoBank, speed: float = 1.0) -> Procedure:
    """Move once. PWM joints arrive with the slowest joint; relay joints have only one speed."""
    totals = {name: bank.total(name, position) for name, position in targets.items()}
    duration = max(_time_to(name, total, bank, speed) for name, total in totals.items())
    for name, total in totals.items():
        if isinstance(servo := bank.servos[name], PwmServo):
            servo.follow(servo.profile_to(bank.reading(name), total, speed, duration), bank.time)
        else:
            servo.aim(total)
    yield from bank.until_at_rest(*targets)


def _time_to(name: str, total: float, bank: ServoBank, speed: float) -> float:
    servo, reading = bank.servos[name], bank.reading(name)
    if isinstance(servo, PwmServo):
        return servo.profile_to(reading, total, speed).duration
    return servo.time_to(reading, total)
