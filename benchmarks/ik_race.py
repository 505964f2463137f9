"""Times `Arm.ik` and Robotics Toolbox's `ik_LM` on the same targets, from the same seed.

The two solvers take turns, and are timed in CPU time: by the wall clock, a busy machine adds more
to a long call than to a short one, which would flatter ours.
"""

import gc
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from enum import Enum
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from mouse_arm.errors import MouseArmError
from mouse_arm.kinematics import Arm
from mouse_arm.kinematics.transforms import Array
from mouse_arm.rig.load import load_rig

ACCURACY = 1e-6

# Its tolerance is on half the squared error, so this one gives that accuracy.
PEER_SETTINGS = {"tol": 1e-13, "k": 0.1}


class Targets(Enum):
    POSES = (2000, "reachable poses")
    POSITIONS = (300, "reachable positions")
    TURNED = (200, "reachable positions with a random orientation")
    TOO_FAR = (200, "poses out of reach")

    def __init__(self, count: int, title: str) -> None:
        self.count = count
        self.title = f"{count} {title}"


@dataclass(frozen=True)
class Score:
    """How one solver did on one arm's targets."""

    median: float  # s
    worst: float  # s
    solved: float  # the share of targets whose answers are all accurate and inside the limits
    solutions: float  # the mean number for a target
    recovered: float  # the share of targets whose answers include the joint vector that made them


Results = dict[tuple[Targets, str], tuple[Score, Score]]  # ours, then the peer's


def race(rigs: dict[str, str], with_numba: bool) -> Results:
    """Runs every kind of target in a new process, where numba is either in use or hidden."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_race_all, rigs, with_numba).result()


def configurations(arm: Arm, count: int) -> Array:
    shape = (count, len(arm.joints))
    return np.random.default_rng(0).uniform(arm.chain.lower, arm.chain.upper, shape)


def _race_all(rigs: dict[str, str], with_numba: bool) -> Results:
    if not with_numba:
        sys.modules["numba"] = None  # type: ignore[assignment]  # importing it now fails
    arms = {name: load_rig(rig).require_arm() for name, rig in rigs.items()}
    results = {(kind, name): _race(arm, kind) for kind in Targets for name, arm in arms.items()}
    if with_numba and "numba" not in sys.modules:
        raise MouseArmError('The solver did not load numba. Install the "bench" extra.')
    return results


def _race(arm: Arm, kind: Targets) -> tuple[Score, Score]:
    sources, poses = configurations(arm, kind.count), _poses(arm, kind)
    targets, peer = poses, _peer(arm)
    compared = np.s_[:3, 0:]
    if kind is Targets.POSITIONS:
        targets, compared = poses[:, :3, 3].copy(), np.s_[:3, 3:]
        peer = partial(peer, mask=np.array([1.0, 1, 1, 0, 0, 0]))
    ours, theirs = _take_turns([(arm.ik, targets), (peer, poses)])

    def is_right(q: Array, pose: Array) -> bool:
        inside = (arm.chain.lower <= q).all() and (q <= arm.chain.upper).all()
        return bool(inside and np.abs(arm.fk(q) - pose)[compared].max() <= ACCURACY)

    def score(seconds: Sequence[float], answers: Sequence[Sequence[Array]]) -> Score:
        return Score(
            statistics.median(seconds),
            max(seconds),
            solved=statistics.mean(
                bool(solutions) and all(is_right(q, pose) for q in solutions)
                for pose, solutions in zip(poses, answers, strict=True)
            ),
            solutions=statistics.mean(map(len, answers)),
            recovered=statistics.mean(
                any(np.abs(q - source).max() < 1e-3 for q in solutions)
                for source, solutions in zip(sources, answers, strict=True)
            ),
        )

    if not all(found or found.message for _, found in ours):
        raise MouseArmError("A target was refused with no reason.")
    return (
        score([seconds for seconds, _ in ours], [found.solutions for _, found in ours]),
        score(
            [seconds for seconds, _ in theirs], [[it.q] if it.success else [] for _, it in theirs]
        ),
    )


def _take_turns(
    sides: Sequence[tuple[Callable[[Array], Any], Array]],
) -> list[list[tuple[float, Any]]]:
    """For each solver, the seconds and the answer for each of its targets, in turns of 20."""
    for solve, targets in sides:
        for target in targets[-3:]:  # untimed: these build tables, and load numba
            solve(target)
    calls: list[list[tuple[float, Any]]] = [[] for _ in sides]
    gc.disable()  # a collection would be charged to whichever call it fell in
    for start in range(0, len(sides[0][1]), 20):
        for (solve, targets), timed in zip(sides, calls, strict=True):
            for target in targets[start : start + 20]:
                before = time.thread_time()
                answer = solve(target)
                timed.append((time.thread_time() - before, answer))
    gc.enable()
    return calls


def _poses(arm: Arm, kind: Targets) -> Array:
    """Poses out of reach lie in any direction, at 1.1 to 2 times the arm's greatest reach."""
    rng = np.random.default_rng(1)
    poses = arm.fk(configurations(arm, Targets.POSES.count))
    if kind is Targets.TURNED:
        poses[:, :3, :3] = Rotation.from_quat(rng.normal(size=(len(poses), 4))).as_matrix()
    if kind is Targets.TOO_FAR:
        reach = np.linalg.norm(poses[:, :3, 3], axis=1).max()
        directions = rng.normal(size=(len(poses), 3))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        poses[:, :3, 3] = directions * reach * rng.uniform(1.1, 2.0, (len(poses), 1))
    return poses[: kind.count]


def _peer(arm: Arm) -> Callable[..., Any]:
    """`ik_LM` by its quickest way in, the ETS, and from the seed that we use."""
    import roboticstoolbox as rtb

    links = []
    for joint in arm.joints:
        shared = {"a": joint.a, "alpha": joint.alpha, "qlim": joint.limits}
        if joint.revolute:
            kind = rtb.RevoluteMDH if arm.modified else rtb.RevoluteDH
            links.append(kind(d=joint.d, offset=joint.theta, **shared))
        else:
            kind = rtb.PrismaticMDH if arm.modified else rtb.PrismaticDH
            links.append(kind(theta=joint.theta, offset=joint.d, **shared))
    ets = rtb.DHRobot(links, tool=arm.chain.tool).ets()
    seed = np.array([joint.clamp(0.0) for joint in arm.joints])
    return partial(ets.ik_LM, q0=seed, **PEER_SETTINGS)
