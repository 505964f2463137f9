"""Spends a freedom that the target leaves over.

With the free joint held, the closed form gives every branch. So each branch is a curve along that
joint, on which we look for the point nearest to the seed or, where none reaches the target inside
the limits, for the point that comes closest to it. One ordering of points serves for both, which
is how a stretch of solutions that is far thinner than the samples are apart is still found.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from mouse_arm.kinematics.ik.closed_form.candidates import Candidate
from mouse_arm.kinematics.ik.wrapping import Limits
from mouse_arm.kinematics.joint import Joint

_SPACING = math.radians(30)  # between the first samples
_FINEST = 0.02  # rad between samples where a solution might hide
_STRIDE = 0.5  # rad or m; samples are added until no joint moves more between two
_NO_FAULT = 4e-12  # m
_GOLDEN = (3 - math.sqrt(5)) / 2


class _Point(NamedTuple):
    """Points compare by their first two fields, and the lesser is the better."""

    fault: float  # the miss plus the excess over the limits, in metres; 0 for a solution
    from_seed: float
    position: float  # of the free joint
    candidate: Candidate


class Sweep:
    """`solve` gives the branches for a position of `joint`. A fault up to `floor` is no fault."""

    def __init__(
        self,
        solve: Callable[[float], list[Candidate]],
        limits: Limits,
        seed: Sequence[float],
        floor: float = 0.0,
    ) -> None:
        self._solve = solve
        self._limits = limits
        self._seed = seed
        self._floor = floor + _NO_FAULT

    def run(self, joint: Joint, wanted: float, any_will_do: bool) -> list[Candidate]:
        """For each branch its best solution, or without one its closest tries."""
        rows = []
        for position in _first_positions(joint, wanted):
            rows.append(self._row(position))
            if any_will_do and not (best := min(rows[-1])).fault:
                return [best.candidate]
        rows = self._fill_in(rows)
        least_fault = min(point.fault for row in rows for point in row)
        candidates = []
        for branch in range(max(map(len, rows))):
            curve = [row[branch % len(row)] for row in rows]
            dips = sorted(self._refine(curve, index, branch, least_fault) for index in _dips(curve))
            candidates += [dips[0].candidate]
            candidates += [
                dip.candidate for dip in dips[1:] if self._stands_alone(dip, branch, joint)
            ]
        return candidates

    def _judge(self, position: float, candidate: Candidate) -> _Point:
        fault = self._limits.fault(candidate, self._seed)
        if fault > self._floor:
            return _Point(fault, 0.0, position, candidate)
        return _Point(0.0, math.dist(candidate[0], self._seed), position, candidate)

    def _row(self, position: float) -> list[_Point]:
        return [self._judge(position, candidate) for candidate in self._solve(position)]

    def _point(self, position: float, branch: int) -> _Point:
        candidates = self._solve(position)
        return self._judge(position, candidates[branch % len(candidates)])

    def _fill_in(self, samples: list[list[_Point]]) -> list[list[_Point]]:
        """Add samples wherever a branch leaps, or might dip to a solution unseen."""
        slopes = [
            max(abs(a.fault - b.fault) / (b.position - a.position) for a, b in pairwise(curve))
            for curve in zip(*samples, strict=False)
        ]
        ahead = samples[::-1]
        rows = [ahead.pop()]
        while ahead:
            if any(map(self._needs_sample, rows[-1], ahead[-1], slopes)):
                ahead.append(self._row((rows[-1][0].position + ahead[-1][0].position) / 2))
            else:
                rows.append(ahead.pop())
        return rows

    def _needs_sample(self, before: _Point, after: _Point, slope: float) -> bool:
        width, faults = after.position - before.position, before.fault + after.fault
        if width > _FINEST and 0 < faults < 1.5 * slope * width:
            return True
        first, second = before.candidate[0], after.candidate[0]
        if width < 1e-6 or math.dist(first, second) < _STRIDE + width:
            return False
        # A whole turn is no leap for the arm, but between solutions it is one in their order.
        return not faults or self._limits.gap(first, second) > _STRIDE + width / 2

    def _refine(self, curve: list[_Point], index: int, branch: int, least_fault: float) -> _Point:
        """Golden-section search between the samples on either side of a dip."""
        best = curve[index]
        rise = max(point.fault for point in curve[max(index - 2, 0) : index + 3]) - best.fault
        if best.fault > max(4 * rise, least_fault):
            return best
        low, high = curve[max(index - 1, 0)], curve[min(index + 1, len(curve) - 1)]
        while not _is_settled(low, best, high):
            left, right = best.position - low.position, high.position - best.position
            step = _GOLDEN * right if right > left else -_GOLDEN * left
            if not (left and right):  # at an end of the range, see first whether it falls at all
                step *= 1e-4
            trial = self._point(best.position + step, branch)
            if trial[:2] < best[:2]:
                low, best, high = (best, trial, high) if step > 0 else (low, trial, best)
            else:
                low, high = (low, trial) if step > 0 else (trial, high)
        return best

    def _stands_alone(self, point: _Point, branch: int, joint: Joint) -> bool:
        """Whether it is a near miss or a solution by itself, rather than one of a continuum."""
        beside = [
            at for at in (point.position - 1e-4, point.position + 1e-4) if joint.clamp(at) == at
        ]
        return bool(point.fault) or all(self._point(at, branch).fault for at in beside)


def _first_positions(joint: Joint, wanted: float) -> list[float]:
    """Even samples of the turn that is nearest to the wanted position, and that position."""
    wanted = joint.clamp(wanted)
    lower = max(joint.limits[0], min(wanted - math.pi, joint.limits[1] - math.tau))
    upper = min(joint.limits[1], lower + math.tau)
    count = max(4, math.ceil((upper - lower) / _SPACING - 1e-9))
    even = [lower + (upper - lower) * index / count for index in range(count + 1)]
    nearest = min(range(1, count), key=lambda index: abs(even[index] - wanted))
    if abs(even[nearest] - wanted) < (upper - lower) / count / 2:
        even[nearest] = wanted
    return even


def _dips(curve: list[_Point]) -> list[int]:
    """The samples that are no worse than the one after, and better than the one before."""
    scores = [(round(point.fault, 13), point.from_seed) for point in curve]
    last = len(curve) - 1
    return [
        index
        for index, score in enumerate(scores)
        if (index == 0 or score < scores[index - 1])
        and (index == last or score <= scores[index + 1])
    ]


def _is_settled(low: _Point, best: _Point, high: _Point) -> bool:
    width = high.position - low.position
    if not best.fault:
        return width < 1e-7 or best.from_seed < 1e-12
    if low is best or high is best:
        return width < 1e-7
    steepest = max(
        (side.fault - best.fault) / abs(side.position - best.position) for side in (low, high)
    )
    # Even at that slope the fault would not come down to zero, nor by enough to show in a message.
    return width < 1e-13 or steepest * width < min(2e-4, best.fault / 4)
