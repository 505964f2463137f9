"""Moves from point to point."""

from collections.abc import Mapping, Sequence

from mouse_arm.control.goal import Goal
from mouse_arm.control.servo_bank import Drives, Procedure
from mouse_arm.control.servos.hunting import MOST_TRIES, hunting
from mouse_arm.control.servos.pwm import PwmServo
from mouse_arm.control.target_checks import check_distances, check_targets, require_reference


def move(names: Sequence[str], positions: Sequence[float], drives: Drives, goal: Goal) -> Procedure:
    goal.targets = check_targets(drives.wiring.arm.joints, names, positions)
    require_reference(name for name in names if not drives.is_referenced(name))
    return move_to(goal.targets, drives)


def move_by(
    names: Sequence[str], distances: Sequence[float], drives: Drives, goal: Goal
) -> Procedure:
    """From where the joints are. An unreferenced one has no limits to keep."""
    goal.targets = {}
    for name, distance in check_distances(drives.wiring.arm.joints, names, distances).items():
        joint, position = drives.axes[name].joint, drives.position(name)
        target = position + distance
        is_moving_back_in = (joint.clamp(position) - position) * distance > 0
        if not drives.is_referenced(name) or (
            is_moving_back_in and abs(distance) <= abs(joint.clamp(position) - position)
        ):
            goal.targets[name] = target
        else:
            goal.targets |= check_targets(
                [joint], [name], [target if distance else joint.clamp(target)]
            )
    return move_to(goal.targets, drives)


def move_to(targets: Mapping[str, float], drives: Drives) -> Procedure:
    yield from _move_once(targets, drives)
    yield from settle(targets, drives)


def settle(targets: Mapping[str, float], drives: Drives) -> Procedure:
    """A joint that arrived early may have sagged, or been shaken, while the others went on."""
    tries = 0
    while errors := _errors(targets, drives):
        if tries == MOST_TRIES:
            name, error = errors.popitem()
            raise hunting(drives.axes[name], error)
        tries += 1
        yield from _move_once({name: targets[name] for name in errors}, drives)


def _errors(targets: Mapping[str, float], drives: Drives) -> dict[str, float]:
    """In counts, of the joints that are out of tolerance."""
    return {
        name: error
        for name, target in targets.items()
        if abs(error := drives.total(name, target) - drives.reading(name).position)
        > drives.axes[name].sensor.tolerance
    }


def _move_once(targets: Mapping[str, float], drives: Drives) -> Procedure:
    """PWM joints arrive together, with the slowest joint. One on relays has only its own speed."""
    totals = {name: drives.total(name, position) for name, position in targets.items()}
    duration = max(
        drives.servos[name].time_to(drives.reading(name), total) for name, total in totals.items()
    )
    for name, total in totals.items():
        if isinstance(servo := drives.servos[name], PwmServo):
            servo.follow(servo.track_to(drives.reading(name), total, duration), drives.time)
        else:
            servo.aim(total)
    yield from drives.until_at_rest(*targets)
