"""Filters the closed form's candidates into distinct solutions inside the joint limits."""

import math
from collections.abc import Sequence

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.ik.closed_form.candidates import Candidate, ClosedForm
from mouse_arm.kinematics.ik.closed_form.family import ArmFamily
from mouse_arm.kinematics.ik.closed_form.freedoms import Freedoms
from mouse_arm.kinematics.ik.numeric import EXACT, NumericSolver, PoseError
from mouse_arm.kinematics.ik.spare_freedom import Sweep
from mouse_arm.kinematics.ik.wrapping import Limits
from mouse_arm.kinematics.result import Attempt
from mouse_arm.kinematics.target import POSITION, Target

_SAME = 1e-6  # rad or m between two results of the closed form
_SAME_AFTER_DESCENT = 1e-3  # descent stops sooner in the flat valley round a singularity
_NARROW_BAND_STARTS = 12
_ROUNDING = 1e-5  # m: the most that a singularity can amplify a rounding error to

_Misses = list[tuple[float, Candidate]]  # inexact candidates, with their residuals in metres


class BranchSolver:
    def __init__(self, chain: Chain, family: ArmFamily, numeric: NumericSolver) -> None:
        self._chain = chain
        self._form = ClosedForm(family)
        self._limits = Limits(chain)
        self._numeric = numeric

    def attempt(
        self, target: Target, seed: Sequence[float], tolerance: PoseError, first_only: bool = False
    ) -> Attempt | None:
        """Solve by closed form. None if the target has none, or two joints are redundant."""
        free = Freedoms(self._chain.joints, seed)
        candidates = self._form.candidates(target, free)
        if not candidates or len(free.coupled) > 1:
            return None
        if free.coupled and not self._chain.is_beyond_reach(target.position, tolerance.distance):
            candidates = self._sweep(target, seed, free.coupled[0], tolerance, first_only)

        solutions, others = self._partition(candidates, seed)
        if free.taken and solutions and self._meets(seed, target):
            solutions = [list(seed), *(q for q in solutions if self._limits.gap(q, seed) > 1e-4)]
        if solutions:
            for residual, candidate in others:
                if residual < _ROUNDING:
                    self._add_if_exact(solutions, candidate[0], target, seed)
        else:
            if free.coupled and min(others)[0] < self._chain.lever / 4:
                # So near a miss may mean a narrow band of solutions between two samples of the
                # sweep.
                for start in self._numeric.starts[:_NARROW_BAND_STARTS]:
                    self._add_if_exact(solutions, start, target, seed)
                    if solutions:
                        break
            solutions = solutions or self._within_tolerance(others, target, seed, tolerance)
            if not solutions:
                return self._failure(others, target, tolerance)
        if self._limits.multi_turn:
            solutions = [v for q in solutions for v in self._limits.further_turns(q, free.taken)]
        return Attempt(solutions)

    def _sweep(
        self,
        target: Target,
        seed: Sequence[float],
        index: int,
        tolerance: PoseError,
        first_only: bool,
    ) -> list[Candidate]:
        joints, wanted = self._chain.joints, list(seed)

        def solve(position: float) -> list[Candidate]:
            wanted[index] = position
            return self._form.candidates(target, Freedoms(joints, wanted))

        def run(floor: float) -> list[Candidate]:
            sweep = Sweep(solve, self._limits, seed, floor)
            return sweep.run(joints[index], seed[index], first_only)

        candidates = run(0.0)
        residual = min(self._limits.residual(candidate, seed) for candidate in candidates)
        if 1e-11 < residual < tolerance.distance + self._chain.lever * tolerance.angle:
            # No solution is exact. Among the equally good ones, take the nearest to the seed.
            return run(residual)
        return candidates

    def _partition(
        self, candidates: list[Candidate], seed: Sequence[float]
    ) -> tuple[list[list[float]], _Misses]:
        """The distinct exact solutions, and the other candidates."""
        solutions: list[list[float]] = []
        others = []
        for candidate in candidates:
            q, distance, angle = candidate
            excess = self._limits.wrap(q, seed)
            if excess or distance > EXACT or angle > EXACT:
                others.append((excess + distance + self._chain.lever * angle, candidate))
            elif self._limits.is_new(q, solutions, _SAME):
                solutions.append(q)
        return solutions, others

    def _meets(self, q: Sequence[float], target: Target) -> bool:
        return self._limits.clamp(q) == q and self._numeric.miss(q, target).exact

    def _add_if_exact(
        self, solutions: list[list[float]], q: list[float], target: Target, seed: Sequence[float]
    ) -> None:
        q = self._numeric.refine(q, target)
        self._limits.wrap(q, seed)
        if self._meets(q, target) and self._limits.is_new(q, solutions, _SAME_AFTER_DESCENT):
            solutions.append(q)

    def _within_tolerance(
        self, others: _Misses, target: Target, seed: Sequence[float], tolerance: PoseError
    ) -> list[list[float]]:
        """Refine the near misses numerically. Exact results, if there are any, replace the rest."""
        near = self._refinable_residual(target, tolerance)
        fits = [
            self._numeric.fit(q, target, tolerance)
            for residual, (q, distance, _) in others
            # Where a joint hardly moves the tool, even a large excess over a limit costs little.
            if residual < near or (distance < near and self._clamped_residual(q, target) < near)
        ]
        exact = [q for q, miss in fits if miss.exact and miss.within(tolerance)]
        solutions: list[list[float]] = []
        for q in exact or [q for q, miss in fits if miss.within(tolerance)]:
            self._limits.wrap(q, seed)
            if self._limits.is_new(q, solutions, _SAME_AFTER_DESCENT):
                solutions.append(q)
        return solutions

    def _refinable_residual(self, target: Target, tolerance: PoseError) -> float:
        """The largest residual, in metres, that can still be refined to within tolerance."""
        size = self._chain.size
        band = tolerance.distance + (size * tolerance.angle if target.constraint != POSITION else 0)
        return 2 * band + math.sqrt(band * size) / 4  # the root is for a singularity

    def _clamped_residual(self, q: Sequence[float], target: Target) -> float:
        distance, angle = self._numeric.miss(self._limits.clamp(q), target)
        return distance + self._chain.lever * angle

    def _failure(self, others: _Misses, target: Target, tolerance: PoseError) -> Attempt:
        others.sort()
        # An angle that is within tolerance may have moved the closed form's wrist this far.
        band = tolerance.distance + self._chain.size * tolerance.angle
        return Attempt(
            [],
            tries=[q for _, (q, _, _) in others],
            blocked=[q for _, (q, distance, angle) in others if distance < band and angle < 0.1],
        )
