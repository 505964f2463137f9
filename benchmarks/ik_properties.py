"""What `Arm.ik` promises, on many random arms of each family. The tests run a few of the same."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from benchmarks.random_arms import SHAPES, awkward_configuration, random_arm
from mouse_arm.cli.text.output import results
from mouse_arm.kinematics import Arm
from mouse_arm.kinematics.transforms import Array

KINDS = ("pose", "position", "approach", "pitch")
ARMS, CONFIGURATIONS = 60, 5  # of each shape, and of each arm


def main() -> bool:
    broken: Counter[str] = Counter()
    for shape in SHAPES:
        for seed in range(ARMS):
            for promise, case in broken_promises(shape, seed, CONFIGURATIONS):
                results.print(f"{shape}, arm {seed}, {case}: {promise}")
                broken[promise] += 1
    arms = len(SHAPES) * ARMS
    results.print(
        f"{arms * CONFIGURATIONS * len(KINDS)} targets on {arms} arms: "
        f"{broken.total()} broken promises."
    )
    return not broken


def broken_promises(shape: str, seed: int, configurations: int) -> Iterator[tuple[str, str]]:
    rng = np.random.default_rng([seed, list(SHAPES).index(shape)])
    arm = random_arm(shape, rng)
    if not arm.has_closed_form:
        yield "no closed form", "any target"
    for number in range(configurations):
        q, elsewhere = awkward_configuration(arm, rng), awkward_configuration(arm, rng)
        for kind in KINDS:
            for promise in _check(arm, q, elsewhere, kind):
                yield promise, f"{kind} {number}"


def request(pose: Array, kind: str) -> dict[str, Any]:
    """The arguments of `Arm.ik` that ask for this much of a pose."""
    more = {"approach": pose[:3, 2], "pitch": _pitch(pose)}
    target = pose if kind == "pose" else pose[:3, 3]
    return {"target": target} | ({kind: more[kind]} if kind in more else {})


def _check(arm: Arm, q: Array, seed: Array, kind: str) -> Iterator[str]:
    wanted, asked = _fixed(arm, q, kind), request(arm.fk(q), kind)
    solutions = arm.ik(**asked, seed=seed).solutions
    if not solutions:
        yield "a reachable target was refused"
        return
    if any(np.abs(_fixed(arm, each, kind) - wanted).max() > 1e-9 for each in solutions):
        yield "a solution misses the target"
    if (solutions < arm.chain.lower).any() or (solutions > arm.chain.upper).any():
        yield "a solution is outside the limits"
    if any(math.dist(*pair) < 1e-6 for pair in combinations(solutions, 2)):
        yield "a solution is repeated"
    distances = [math.dist(each, seed) for each in solutions]
    if distances != sorted(distances):
        yield "the nearest solution is not the first"
    if _is_isolated(arm, q, kind) and min(_apart(arm, each, q) for each in solutions) > 1e-6:
        yield "the configuration that made the target is missing"
    if not any(math.dist(first, q) < 1e-6 for first in arm.ik(**asked, seed=q).solutions[:1]):
        yield "a seed that meets the target is not the first solution"


def _apart(arm: Arm, first: Array, second: Array) -> float:
    """The two ends of a range of exactly one turn are one position."""
    one_turn = np.isclose(arm.chain.upper - arm.chain.lower, math.tau) & arm.chain.revolute
    gaps = np.abs(first - second)
    return float(np.where(one_turn, np.minimum(gaps, math.tau - gaps), gaps).max())


def _pitch(pose: Array) -> float:
    return math.atan2(pose[2, 2], math.hypot(pose[0, 2], pose[1, 2]))


def _fixed(arm: Arm, q: Array, kind: str) -> Array:
    """The numbers that a target of this kind fixes."""
    pose = arm.fk(q)
    rest = {"pose": pose[:3, :3].ravel(), "approach": pose[:3, 2], "pitch": [_pitch(pose)]}
    return np.concatenate([pose[:3, 3], rest.get(kind, [])])


def _is_isolated(arm: Arm, q: Array, kind: str) -> bool:
    """Whether every motion of the joints changes those numbers."""
    nudges = 1e-6 * np.eye(len(q))
    slopes = [(_fixed(arm, q + n, kind) - _fixed(arm, q - n, kind)) / 2e-6 for n in nudges]
    return bool(np.linalg.matrix_rank(slopes, tol=1e-4) == len(q))
