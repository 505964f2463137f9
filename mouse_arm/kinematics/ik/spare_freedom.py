"""Chooses the redundant joint's value whose solution is nearest to the seed.

With that joint fixed, the closed form gives every branch, so each branch is a curve along the
joint. The search finds the curve's solution nearest to the seed or, if it has none inside the
limits, its least residual. One ordering of points serves for both, so a band of solutions far
narrower than the sample spacing is still found.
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
_ZERO_RESIDUAL = 4e-12  # m
_GOLDEN = (3 - math.sqrt(5)) / 2


class _Point(NamedTuple):
    """A sample of a branch. The lesser is better: by residual, then by distance from the seed."""

    residual: float  # the pose error plus the excess over the limits, in metres; 0 for a solution
    from_seed: float
    position: float  # of the free joint
    candidate: Candidate


class Sweep:
    """Searches along a redundant joint, for whose position `solve` gives the branches."""

    def __init__(
        self,
        solve: Callable[[float], list[Candidate]],
        limits: Limits,
        seed: Sequence[float],
        floor: float = 0.0,  # m: a smaller residual counts as zero
    ) -> None:
        self._solve = solve
        self._limits = limits
        self._seed = seed
        self._floor = floor + _ZERO_RESIDUAL

    def run(self, joint: Joint, wanted: float, first_only: bool) -> list[Candidate]:
        """Each branch's best solution or, if it has none, its closest candidates."""
        rows = []
        for position in _first_positions(joint, wanted):
            rows.append(self._row(position))
            if first_only and not (best := min(rows[-1])).residual:
                return [best.candidate]
        rows = self._fill_in(rows)
        lowest = min(point.residual for row in rows for point in row)
        candidates = []
        for branch in range(max(map(len, rows))):
            curve = [row[branch % len(row)] for row in rows]
            minima = sorted(self._refine(curve, index, branch, lowest) for index in _minima(curve))
            isolated = [it for it in minima[1:] if self._is_isolated(it, branch, joint)]
            candidates += [point.candidate for point in (minima[0], *isolated)]
        return candidates

    def _score(self, position: float, candidate: Candidate) -> _Point:
        residual = self._limits.residual(candidate, self._seed)
        if residual > self._floor:
            return _Point(residual, 0.0, position, candidate)
        return _Point(0.0, math.dist(candidate[0], self._seed), position, candidate)

    def _row(self, position: float) -> list[_Point]:
        return [self._score(position, candidate) for candidate in self._solve(position)]

    def _point(self, position: float, branch: int) -> _Point:
        candidates = self._solve(position)
        return self._score(position, candidates[branch % len(candidates)])

    def _fill_in(self, samples: list[list[_Point]]) -> list[list[_Point]]:
        """Add samples wherever a branch jumps, or might reach a solution between two samples."""
        slopes = [
            max(
                abs(a.residual - b.residual) / (b.position - a.position) for a, b in pairwise(curve)
            )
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
        width, residuals = after.position - before.position, before.residual + after.residual
        if width > _FINEST and 0 < residuals < 1.5 * slope * width:
            return True
        first, second = before.candidate[0], after.candidate[0]
        if width < 1e-6 or math.dist(first, second) < _STRIDE + width:
            return False
        # A whole turn does not move the arm, but it changes a solution's distance from the seed.
        return not residuals or self._limits.gap(first, second) > _STRIDE + width / 2

    def _refine(self, curve: list[_Point], index: int, branch: int, lowest: float) -> _Point:
        """Golden-section search between the samples on either side of a local minimum."""
        best = curve[index]
        rise = max(point.residual for point in curve[max(index - 2, 0) : index + 3]) - best.residual
        if best.residual > max(4 * rise, lowest):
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

    def _is_isolated(self, point: _Point, branch: int, joint: Joint) -> bool:
        """Whether a point is a near miss or an isolated solution, and not one of a continuum."""
        sides = point.position - 1e-4, point.position + 1e-4
        beside = [at for at in sides if joint.clamp(at) == at]
        return bool(point.residual) or all(self._point(at, branch).residual for at in beside)


def _first_positions(joint: Joint, wanted: float) -> list[float]:
    """Evenly spaced samples over the one turn nearest to `wanted`, including `wanted` itself."""
    wanted = joint.clamp(wanted)
    lower = max(joint.limits[0], min(wanted - math.pi, joint.limits[1] - math.tau))
    upper = min(joint.limits[1], lower + math.tau)
    count = max(4, math.ceil((upper - lower) / _SPACING - 1e-9))
    even = [lower + (upper - lower) * index / count for index in range(count + 1)]
    nearest = min(range(1, count), key=lambda index: abs(even[index] - wanted))
    if abs(even[nearest] - wanted) < (upper - lower) / count / 2:
        even[nearest] = wanted
    return even


def _minima(curve: list[_Point]) -> list[int]:
    """The indices of the curve's local minima; of equal neighbours, the first."""
    scores = [(round(point.residual, 13), point.from_seed) for point in curve]
    last = len(curve) - 1
    return [
        index
        for index, score in enumerate(scores)
        if (index == 0 or score < scores[index - 1])
        and (index == last or score <= scores[index + 1])
    ]


def _is_settled(low: _Point, best: _Point, high: _Point) -> bool:
    width = high.position - low.position
    if not best.residual:
        return width < 1e-7 or best.from_seed < 1e-12
    if low is best or high is best:
        return width < 1e-7
    steepest = max(
        (side.residual - best.residual) / abs(side.position - best.position) for side in (low, high)
    )
    # Even at that slope the residual would not reach zero, nor fall enough to show in a message.
    return width < 1e-13 or steepest * width < min(2e-4, best.residual / 4)
