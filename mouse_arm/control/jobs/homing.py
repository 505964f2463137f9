"""Homes the joints one at a time, in the rig's order, on a switch or an end stop."""

from collections.abc import Generator, Sequence

from mouse_arm.control.goal import ArmFault, Goal
from mouse_arm.control.jobs.moving import move_to
from mouse_arm.control.servo_bank import Procedure, ServoBank
from mouse_arm.control.servos.push import Push
from mouse_arm.control.target_checks import check_names
from mouse_arm.errors import InputError
from mouse_arm.hardware.pinout import Motor
from mouse_arm.rig.drivetrain import Axis, Drivetrain, HomingRule
from mouse_arm.safety.slip import slip_report

_PWM_POWER = 0.25  # of full speed
_BREAKAWAY = 0.35  # of the dead band: static friction may lie this far over it
_LEAST_DUTY = 0.15  # over the dead band: with less, the supervisor cannot tell a stall
_SLOWEST = 0.4  # of the expected speed: a search that is slower than this is given up
_GRACE = 2.0  # s, added to the time that a search may take


def homing_order(drivetrain: Drivetrain, names: Sequence[str], here: bool) -> list[HomingRule]:
    """The homing rules for these joints, or for all that need it. Raises `InputError`."""
    check_names(drivetrain.arm.joints, names)
    axes = [
        axis
        for axis in drivetrain.axes
        if not axis.sensor.absolute and axis.name in (names or [axis.name])
    ]
    if here:
        return [HomingRule(axis.name, "here", axis.origin, 0) for axis in axes]
    listed = [home.joint for home in drivetrain.homing]
    for axis in axes:
        if axis.name not in listed:
            raise InputError(
                f'The rig does not say how to home "{axis.name}". '
                'Add it under "homing", or put the joint at its zero and home it "here".'
            )
    return [home for home in drivetrain.homing if any(axis.name == home.joint for axis in axes)]


def checking_order(drivetrain: Drivetrain, names: Sequence[str]) -> list[HomingRule]:
    """The rules by which these joints, or all that can be, are checked. Raises `InputError`."""
    check_names(drivetrain.arm.joints, names)
    rules = {home.joint: home for home in drivetrain.homing if home.to != "here"}
    for name in names if names or rules else drivetrain.arm.names:
        if name not in rules:
            raise InputError(
                f'"{name}" has no switch or end stop under "homing" to check its count against.'
            )
    return [home for name, home in rules.items() if name in (names or rules)]


def resting_place(home: HomingRule, axis: Axis) -> float:
    """A joint's position after homing: the nearest limit, which frees a shared switch."""
    return home.at if home.to == "here" else axis.joint.limits[home.direction > 0]


def home(names: Sequence[str], here: bool, bank: ServoBank, goal: Goal) -> Procedure:
    return _home_all(homing_order(bank.drivetrain, names, here), bank, goal)


def _home_all(order: list[HomingRule], bank: ServoBank, goal: Goal) -> Procedure:
    known = {
        home.joint: bank.total(home.joint, home.at)
        for home in order
        if bank.is_referenced(home.joint)
    }
    for index, home in enumerate(order):
        axis = bank.axes[home.joint]
        goal.progress = index / len(order)
        goal.targets = {home.joint: resting_place(home, axis)}
        yield from _free_switch(home.switch, order[index:], bank)
        # Drop the reference first: no limit may stop the search, and a failure must leave none.
        yield from bank.set_zero(home.joint, None)
        if home.to == "switch":
            total = yield from _find_switch(home, bank)
        elif home.to == "end_stop":
            total = yield from _find_end_stop(home, bank)
        else:
            total = bank.reading(home.joint).total
        if home.to != "here" and home.joint in known:
            miscount, lost = total - known[home.joint], bank.reading(home.joint).lost
            if report := slip_report(axis, miscount, lost):
                goal.warnings.append(f'"{home.joint}" {report}.')
        # With its resting place on a whole count, the joint always stops on that same count.
        place = axis.total(goal.targets[home.joint])
        yield from bank.set_zero(home.joint, round(total - axis.total(home.at) + place) - place)
        if home.to != "here":
            yield from move_to(goal.targets, bank)
        if home.switch in bank.counts.pressed and axis.joint.clamp(home.at) != home.at:
            yield from bank.set_zero(home.joint, None)
            raise ArmFault(
                f'the switch "{home.switch}" is still pressed with "{home.joint}" back at its '
                'limit. It sticks, or its "at" in the rig is too near the limit'
            )


def _free_switch(switch: str, left: list[HomingRule], bank: ServoBank) -> Procedure:
    """Release a pressed switch, by backing off in turn each joint that shares it."""
    for home in left:
        if home.switch == switch and switch in bank.counts.pressed and _has_room(home, bank):
            yield from bank.set_zero(home.joint, None)
            yield from _back_off(home, bank)
    if switch in bank.counts.pressed:
        raise ArmFault(
            f'the switch "{switch}" stays pressed when the joints back off. Jog the joint that is '
            'on it away, or check its wiring and its "active_low"'
        )


def _has_room(home: HomingRule, bank: ServoBank) -> bool:
    """Whether a joint can back off. One known to be at its far limit is not on the switch."""
    axis = bank.axes[home.joint]
    room = abs(axis.joint.limits[home.direction < 0] - bank.position(home.joint))
    return not bank.is_referenced(home.joint) or room >= _clearance(home, axis)


def _find_switch(home: HomingRule, bank: ServoBank) -> Generator[None, None, float]:
    """Drive to the switch, and return the total at which the tight loop saw it close."""
    yield from _search(home, bank)
    if home.switch not in bank.counts.pressed:
        raise ArmFault(
            f'"{home.joint}" did not come to rest on the switch "{home.switch}". '
            "Check the switch, its wiring, and the joint's direction"
        )
    return bank.pushers[home.joint].ended_at


def _find_end_stop(home: HomingRule, bank: ServoBank) -> Generator[None, None, float]:
    """Find the end stop twice, since a blind sensor or a brief jam also looks like a stall."""
    yield from _search(home, bank)
    first = bank.reading(home.joint).total
    yield from _back_off(home, bank)
    yield from _search(home, bank)
    second = bank.reading(home.joint).total
    if abs(second - first) > bank.axes[home.joint].overtravel:
        raise ArmFault(
            f'"{home.joint}" stopped at two places, {abs(second - first)} counts apart, on its way '
            "to the end stop. Look for a jam, or a sensor that slips"
        )
    return second


def _search(home: HomingRule, bank: ServoBank) -> Procedure:
    """Drive until the switch or a stall, but no farther than across the joint's whole range."""
    axis = bank.axes[home.joint]
    motor = axis.require_motor()
    power = _power(motor)
    span = 1.05 * abs(home.at - axis.joint.limits[home.direction < 0]) + _clearance(home, axis)
    cutoff = bank.reading(home.joint).total + home.direction * round(span / axis.sensor.scale)
    uphill = max(home.direction * bank.load(home.joint), 0.0)
    effort = home.direction * min(motor.duty(power) + uphill, 1.0)
    bank.pushers[home.joint].push(Push(effort, cutoff, 0.0, home.switch, not home.switch))
    allowed = span / (_SLOWEST * power * motor.speed) + _GRACE
    deadline, sought = bank.time + allowed, f"its {home.to.replace('_', ' ')}"
    while bank.busy([home.joint]):
        if bank.time > deadline:
            raise ArmFault(
                f'"{home.joint}" did not find {sought} in {allowed:.0f} s. '
                "Check its motor's power, and its speed in the rig"
            )
        yield
    if (bank.reading(home.joint).total - cutoff) * home.direction >= 0:
        raise ArmFault(
            f'"{home.joint}" went {axis.joint.dimension.show(span)}, more than its range, and did '
            f"not find {sought}. Check that, the joint's direction and its scale"
        )


def _back_off(home: HomingRule, bank: ServoBank) -> Procedure:
    distance = _clearance(home, bank.axes[home.joint])
    yield from move_to({home.joint: bank.position(home.joint) - home.direction * distance}, bank)


def _clearance(home: HomingRule, axis: Axis) -> float:
    """The back-off distance, in rad or m, that frees a switch which a joint coasted onto."""
    motor = axis.require_motor()
    coast = motor.speed * motor.rest_time * _power(motor)
    return abs(home.at - axis.joint.limits[home.direction > 0]) + coast + motor.backlash


def _power(motor: Motor) -> float:
    """The fraction of its full speed at which a motor homes."""
    least = max(_LEAST_DUTY, _BREAKAWAY * motor.dead_band) / (1 - motor.dead_band)
    return 1.0 if motor.on_relays else min(max(_PWM_POWER, least), 1.0)
