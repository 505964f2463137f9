"""Point-to-point moves in joint space."""

from collections.abc import Mapping, Sequence

from mouse_arm.control.goal import Goal
from mouse_arm.control.servo_bank import Procedure, ServoBank
from mouse_arm.control.servos.hunting import Hunt
from mouse_arm.control.servos.pwm import PwmServo
from mouse_arm.control.target_checks import check_distances, check_targets, require_reference


def move(
    names: Sequence[str], positions: Sequence[float], bank: ServoBank, goal: Goal
) -> Procedure:
    goal.targets = check_targets(bank.drivetrain.arm.joints, names, positions)
    require_reference(name for name in names if not bank.is_referenced(name))
    return move_to(goal.targets, bank)


def move_by(
    names: Sequence[str], distances: Sequence[float], bank: ServoBank, goal: Goal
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
    return move_to(goal.targets, bank)


def move_to(targets: Mapping[str, float], bank: ServoBank) -> Procedure:
    yield from _move_once(targets, bank)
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


def _move_once(targets: Mapping[str, float], bank: ServoBank) -> Procedure:
    """Move once. PWM joints arrive with the slowest joint; relay joints have only one speed."""
    totals = {name: bank.total(name, position) for name, position in targets.items()}
    duration = max(
        bank.servos[name].time_to(bank.reading(name), total) for name, total in totals.items()
    )
    for name, total in totals.items():
        if isinstance(servo := bank.servos[name], PwmServo):
            servo.follow(servo.profile_to(bank.reading(name), total, duration), bank.time)
        else:
            servo.aim(total)
    yield from bank.until_at_rest(*targets)
