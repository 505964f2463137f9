"""`Arm.ik` beside Robotics Toolbox's `ik_LM`, the `solve_ik` service, and the time to start.

The two solvers take turns, and are timed in CPU time: by the wall clock, a busy machine adds more
to a long call than to a short one, which would flatter ours.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import roboticstoolbox as rtb
from rich.table import Table

from benchmarks.ik_service import service_round_trips
from mouse_arm import load_rig
from mouse_arm.cli.output import results
from mouse_arm.kinematics import Arm
from mouse_arm.kinematics.transforms import Array

BUNDLED = ["cylindrical", "articulated", "ksr10", "gantry", "scara"]
LARGE = {"puma560": "Puma560", "ur5": "UR5", "stanford": "Stanford", "panda": "Panda"}
POSES = 2000
ACCURACY = 1e-6

# Its tolerance is on half the squared error, so this one gives that accuracy.
PEER_SETTINGS = {"tol": 1e-13, "k": 0.1}

_FIRST_SOLVE = """
import sys, time
start, start_cpu = time.perf_counter(), time.thread_time()
from mouse_arm import load_rig
arm = load_rig("ksr10").arm
assert arm.ik([0.2, 0.1, 0.1]).solutions and "rclpy" not in sys.modules
print(time.perf_counter() - start, time.thread_time() - start_cpu)
"""


def main() -> bool:
    arms = {name: load_rig(name).require_arm() for name in BUNDLED}
    folder = Path(__file__).parent / "arms"
    large = {name: load_rig(folder / f"{name}.yaml").require_arm() for name in LARGE}
    checks = [
        _agreement(large),
        _reachable_poses(arms | large),
        _unreachable_poses(arms),
        _service(),
        _start(),
    ]
    _positions(arms)
    return all(checks)


def _agreement(arms: dict[str, Arm]) -> bool:
    """Against the Toolbox's own models, so that our tables are checked too."""
    worst = 0.0
    for name, arm in arms.items():
        model = getattr(rtb.models.DH, LARGE[name])()
        for q in _configurations(arm, 100):
            worst = max(worst, np.abs(arm.fk(q) - model.fkine(q).A).max())
            worst = max(worst, np.abs(arm.jacobian(q) - model.jacob0(q)).max())
    results.print(f"FK and Jacobian differ from the Toolbox's by at most {worst:.1e}.")
    return bool(worst < 1e-9)


def _reachable_poses(arms: dict[str, Arm]) -> bool:
    table = _table(f"{POSES} reachable poses", "solved", "ik_LM solved")
    met = True
    for name, arm in arms.items():
        poses = list(arm.fk(_configurations(arm, POSES)))
        ours, theirs, found, peer_found = _race(arm.ik, _peer(arm), poses)
        solved = _share_solved(arm, poses, [each.solutions for each in found])
        peer_solved = _share_solved(arm, poses, [[each.q] for each in peer_found])
        table.add_row(name, *_times(ours, theirs), f"{solved:.2%}", f"{peer_solved:.2%}")
        met &= ours <= theirs and solved >= 0.999
    results.print(table)
    return met


def _unreachable_poses(arms: dict[str, Arm]) -> bool:
    """Reachable poses, moved in any direction to 1.1 to 2 times the arm's greatest reach."""
    table = _table("200 unreachable poses")
    rng = np.random.default_rng(1)
    met = True
    for name, arm in arms.items():
        poses = arm.fk(_configurations(arm, POSES))
        reach = np.linalg.norm(poses[:, :3, 3], axis=1).max()
        directions = rng.normal(size=(POSES, 3))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        poses[:, :3, 3] = directions * reach * rng.uniform(1.1, 2.0, (POSES, 1))
        ours, theirs, found, _ = _race(arm.ik, _peer(arm), list(poses[:200]))
        table.add_row(name, *_times(ours, theirs))
        met &= 20 * ours <= theirs and all(each.message and not each for each in found)
    results.print(table)
    return met


def _positions(arms: dict[str, Arm]) -> None:
    """No target: where a freedom is left over, we look for the nearest solution, not for any."""
    table = _table("300 reachable positions")
    for name, arm in arms.items():
        poses = list(arm.fk(_configurations(arm, 300)))
        peer = partial(_peer(arm), mask=np.array([1.0, 1, 1, 0, 0, 0]))
        ours, theirs, _, _ = _race(partial(_ik_position, arm), peer, poses)
        table.add_row(name, *_times(ours, theirs))
    results.print(table)


def _ik_position(arm: Arm, pose: Array) -> object:
    return arm.ik(pose[:3, 3])


def _service() -> bool:
    solve, idle, empty = service_round_trips()
    results.print(
        f"solve_ik: {solve * 1e6:.0f} µs a call, {solve / empty:.2f} times "
        f"std_srvs/Empty ({empty * 1e6:.0f} µs), and {solve / idle:.2f} times "
        f"a SolveIK service that does nothing ({idle * 1e6:.0f} µs)."
    )
    return solve <= 1.5 * empty


def _start() -> bool:
    command = [sys.executable, "-c", _FIRST_SOLVE]
    runs = [map(float, subprocess.check_output(command, timeout=60).split()) for _ in range(5)]
    seconds, cpu = map(statistics.median, zip(*runs, strict=True))
    results.print(
        f"Import, load a rig and solve, without ROS: {seconds:.2f} s, {cpu:.2f} s of CPU."
    )
    return bool(seconds < 0.5)


def _peer(arm: Arm) -> Callable[..., Any]:
    """`ik_LM` by its quickest way in, the ETS, and from the seed that we use."""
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


def _configurations(arm: Arm, count: int) -> Array:
    shape = (count, len(arm.joints))
    return np.random.default_rng(0).uniform(arm.chain.lower, arm.chain.upper, shape)


def _race(
    ours: Callable[[Array], Any], theirs: Callable[[Array], Any], poses: list[Array]
) -> tuple[float, float, list[Any], list[Any]]:
    """The median seconds of each solver, and their answers. They take turns of 20 poses."""
    seconds: tuple[list[float], list[float]] = ([], [])
    answers: tuple[list[Any], list[Any]] = ([], [])
    for start in range(0, len(poses), 20):
        for side, solve in enumerate((ours, theirs)):
            for pose in poses[start : start + 20]:
                before = time.thread_time()
                answer = solve(pose)
                seconds[side].append(time.thread_time() - before)
                answers[side].append(answer)
    return statistics.median(seconds[0]), statistics.median(seconds[1]), *answers


def _share_solved(arm: Arm, poses: list[Array], answers: list[Sequence[Array]]) -> float:
    def is_right(q: Array, pose: Array) -> bool:
        inside = (arm.chain.lower <= q).all() and (q <= arm.chain.upper).all()
        return bool(inside and np.abs(arm.fk(q) - pose).max() <= ACCURACY)

    return statistics.mean(
        bool(solutions) and all(is_right(q, pose) for q in solutions)
        for pose, solutions in zip(poses, answers, strict=True)
    )


def _table(title: str, *more: str) -> Table:
    return Table("arm", "median µs", "ik_LM µs", "times faster", *more, title=title)


def _times(ours: float, theirs: float) -> tuple[str, str, str]:
    return f"{ours * 1e6:.1f}", f"{theirs * 1e6:.1f}", f"{theirs / ours:.2f}"
