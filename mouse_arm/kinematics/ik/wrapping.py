"""Wraps revolute joints into their limits by whole turns."""

import math
from collections.abc import Collection, Sequence
from itertools import product

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.closed_form.candidates import Candidate
from mouse_arm.kinematics.joint import Joint

SLACK = 1e-11  # rounding may put a position this far past a limit

_TURN_SLACK = 4e-10  # as SLACK, for a further turn of a position that descent has found
_MOST_VARIANTS = 4096  # of one joint vector, by further turns


class Limits:
    def __init__(self, chain: Chain) -> None:
        self._joints = joints = chain.joints
        self._lever = chain.lever
        self._weights = [chain.lever if joint.revolute else 1.0 for joint in joints]
        spans = [joint.limits[1] - joint.limits[0] if joint.revolute else 0.0 for joint in joints]
        self.multi_turn = [index for index, span in enumerate(spans) if span > math.tau + 1e-9]
        # A position between these is inside the limits, and no other turn of it is.
        self._plain = [
            (index, max(lower, upper - period + 1e-6), min(upper, lower + period - 1e-6))
            for index, joint in enumerate(joints)
            for lower, upper in [joint.limits]
            for period in [math.tau if joint.revolute else math.inf]
        ]

    def wrap(self, q: list[float], seed: Sequence[float]) -> float:
        """Wrap `q` in place, to each joint's turn nearest to the seed, or else to the limits.

        Returns how far `q` is outside the limits, in metres, with angles weighted by `Chain.lever`.
        """
        excess = 0.0
        for index, lower, upper in self._plain:
            if not lower <= q[index] <= upper:
                q[index], past = _wrap_position(self._joints[index], q[index], seed[index])
                excess += past * self._weights[index]
        return excess

    def residual(self, candidate: Candidate, seed: Sequence[float]) -> float:
        """Wrap a candidate, and return its pose error plus its excess over the limits, in m."""
        q, distance, angle = candidate
        return self.wrap(q, seed) + distance + self._lever * angle

    def touches(self, q: Sequence[float]) -> bool:
        return any(at in joint.limits for joint, at in zip(self._joints, q, strict=True))

    def clamp(self, q: Sequence[float]) -> list[float]:
        return [joint.clamp(position) for joint, position in zip(self._joints, q, strict=True)]

    def further_turns(self, q: list[float], free: Collection[int]) -> list[list[float]]:
        """`q` and its variants by whole turns of the multi-turn joints that are not in `free`."""
        options = [[position] for position in q]
        most = int(_MOST_VARIANTS ** (1 / max(len(self.multi_turn), 1))) // 2
        for index in set(self.multi_turn).difference(free):
            joint, position = self._joints[index], q[index]
            lower, upper = joint.limits
            below = min(int((position - lower + _TURN_SLACK) / math.tau), most)
            above = min(int((upper - position + _TURN_SLACK) / math.tau), most)
            options[index] = [
                joint.clamp(position + turns * math.tau) for turns in range(-below, above + 1)
            ]
        return [list(variant) for variant in product(*options)]

    def is_new(self, q: list[float], known: list[list[float]], least_gap: float) -> bool:
        for other in known:
            # The plain distance is the quick test. Only a whole turn can make it mislead.
            apart = math.dist(q, other)
            if apart < least_gap or (apart > 6.28 and self.gap(q, other) < least_gap):
                return False
        return True

    def gap(self, first: Sequence[float], second: Sequence[float]) -> float:
        """The largest difference of any joint between two joint vectors, modulo whole turns."""
        return max(
            abs(math.remainder(a - b, math.tau) if joint.revolute else a - b)
            for joint, a, b in zip(self._joints, first, second, strict=True)
        )


def _wrap_position(joint: Joint, position: float, seed: float) -> tuple[float, float]:
    """The wrapped position of one joint, and how far that is past a limit."""
    lower, upper = joint.limits
    if joint.revolute:
        if upper - lower < math.tau - 1e-9:
            centre = (lower + upper) / 2
        else:  # the small nudge makes +180° win a tie with -180°
            centre = min(max(seed + 1e-9, lower + math.pi - SLACK), upper - math.pi + SLACK)
        position = centre + math.remainder(position - centre, math.tau)
    if position > upper:
        return (position, position - upper) if position > upper + 2 * SLACK else (upper, 0.0)
    if position < lower:
        return (position, lower - position) if position < lower - 2 * SLACK else (lower, 0.0)
    return position, 0.0
