"""Jogs joints at velocities for as long as jog messages keep coming."""

from collections.abc import Sequence

from mouse_arm.control.goal import Goal
from mouse_arm.control.profile import JointProfile
from mouse_arm.control.servo_bank import Procedure, ServoBank
from mouse_arm.control.servos.point_to_point import CRUISE
from mouse_arm.control.servos.pwm import PwmServo
from mouse_arm.control.target_checks import check_numbers
from mouse_arm.rig.drivetrain import Axis, Drivetrain

JOG_TIMEOUT = 0.2  # s

_NUDGE = 0.5  # mm or degrees; with the error of a move it stays under 1


def nudge_distance(axis: Axis) -> float:
    """How far one tap of a jog key moves a joint, in rad or m: at least one count."""
    unit = axis.joint.dimension
    return max(_NUDGE * unit.units[unit.everyday], abs(axis.sensor.scale))


class JogRequest:
    """The latest jog message. A joint on relays uses only the sign of its velocity."""

    def __init__(self, drivetrain: Drivetrain) -> None:
        self._drivetrain = drivetrain
        self._velocities: dict[str, float] = {}
        self._asked_at = 0.0  # the time of the sample before the latest message
        self._seen_at: float | None = 0.0  # and of the one after it, once that has come

    def ask(self, names: Sequence[str], velocities: Sequence[float], time: float) -> None:
        """Store a jog message. An invalid one clears the request, and raises `InputError`."""
        self._velocities = {}
        given = (
            check_numbers(self._drivetrain.arm.joints, names, velocities, "velocity")
            if names
            else {}
        )
        self._velocities = {name: velocity for name, velocity in given.items() if velocity}
        self._asked_at, self._seen_at = time, None

    def note_sample(self, time: float) -> None:
        self._seen_at = time if self._seen_at is None else self._seen_at

    def is_held(self, time: float) -> bool:
        """True while jog messages keep coming, even if sensor data stalls."""
        is_recent = self._seen_at is None or 0 <= time - self._seen_at < JOG_TIMEOUT
        return is_recent and bool(self._velocities)

    def wanted(self, time: float) -> dict[str, float]:
        return self._velocities if 0 <= time - self._asked_at < JOG_TIMEOUT else {}

    def run(self, bank: ServoBank, goal: Goal) -> Procedure:
        running: dict[str, float] = {}
        while wanted := self.wanted(bank.time):
            bank.halt(running.keys() - wanted.keys())
            for name, velocity in wanted.items():
                if velocity != (before := running.get(name, 0.0)):
                    _head_for_limit(name, velocity, before, bank)
            running = wanted
            yield
        bank.halt(running)
        yield from bank.until_at_rest(*bank.axes)


def _head_for_limit(name: str, velocity: float, before: float, bank: ServoBank) -> None:
    """Jog toward a limit. An unreferenced joint has none, and travels at most its range."""
    axis, servo, start = bank.axes[name], bank.servos[name], bank.position(name)
    lower, upper = axis.joint.limits
    if not bank.is_referenced(name):
        lower, upper = start - (upper - lower), start + (upper - lower)
    end = upper if velocity > 0 else lower
    if (end - start) * velocity <= 0:
        servo.halt()
    elif isinstance(servo, PwmServo):
        speed = min(abs(velocity), CRUISE * axis.require_motor().speed)
        totals = (bank.total(name, start), bank.total(name, end))
        servo.follow(JointProfile((0.0, abs(end - start) / speed), totals), bank.time)
    elif velocity * before <= 0:
        servo.aim(bank.total(name, end))
