"""Gives up on a target that a servo keeps missing, and names a tolerance that it could meet."""

import math
from itertools import pairwise

from mouse_arm.control.goal import ArmFault
from mouse_arm.rig.drivetrain import Axis

MOST_TRIES = 20  # for one target

_MOST_SWINGS = 6  # tries that carried the joint right across its tolerance
_CAUSES = {
    True: 'relays that are slow to open, a sticky relay, ringing, or a wrong "speed"',
    False: "play, sticking friction or a noisy sensor",
}


class Hunt:
    """The tries at one target. Errors are in counts."""

    def __init__(self, axis: Axis) -> None:
        self._axis = axis
        self._errors: list[float] = []

    @property
    def tries(self) -> int:
        return len(self._errors)

    def begin_try(self, error: float, tolerance: float) -> None:
        """Note a try from this error, or raise `ArmFault` if more tries would be of no use."""
        errors = [*self._errors, error]
        swings = [abs(after - before) for before, after in pairwise(errors) if before * after < 0]
        wide = sum(swing > 2 * tolerance + 0.5 for swing in swings)  # the others were bad luck
        if wide < _MOST_SWINGS and self.tries < MOST_TRIES:
            self._errors = errors
            return
        # A window as wide as the joint's step cannot be stepped over. The first swings are left
        # out, since the servo was still learning.
        later = swings[len(swings) // 2 :]
        needed = max(later) / 2 + 0.5 if later else abs(error)
        raise _fault(self._axis, error, self.tries, max(math.ceil(needed), round(tolerance) + 1))


def _fault(axis: Axis, error: float, tries: int, reachable: int) -> ArmFault:
    dimension, scale = axis.joint.dimension, axis.sensor.scale
    setting = dimension.from_si(reachable * scale / axis.sensor.curve.least_slope)
    last_digit = 10.0 ** (math.floor(math.log10(setting)) - 1)
    setting = math.ceil(setting / last_digit) * last_digit
    return ArmFault(
        f'"{axis.name}" hunts round its target, and is still '
        f"{dimension.show(abs(error) * scale, 3)} off after {tries} tries. It can reach "
        f'"tolerance: {setting:g} {dimension.everyday}": give it that in the wiring. To do better, '
        f"look for {_CAUSES[axis.require_motor().on_relays]}, and calibrate its motor"
    )
