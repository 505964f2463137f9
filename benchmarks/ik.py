"""`Arm.ik` beside Robotics Toolbox's `ik_LM`, the `solve_ik` service, and the time to start."""

import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np
import roboticstoolbox as rtb
from rich.table import Table

from benchmarks.ik_race import Results, Targets, configurations, race
from benchmarks.ik_service import service_round_trips
from mouse_arm import load_rig
from mouse_arm.cli.text.output import results
from mouse_arm.kinematics import Arm

BUNDLED = ["cylindrical", "articulated", "ksr10", "gantry", "scara"]
LARGE = {"puma560": "Puma560", "ur5": "UR5", "stanford": "Stanford", "panda": "Panda"}

_FIRST_SOLVE = """
import sys, time
start, start_cpu = time.perf_counter(), time.thread_time()
from mouse_arm import load_rig
arm = load_rig("ksr10").arm
assert arm.ik([0.2, 0.1, 0.1]).solutions and "rclpy" not in sys.modules
print(time.perf_counter() - start, time.thread_time() - start_cpu)
"""


def main() -> bool:
    large = {name: str(Path(__file__).parent / f"arms/{name}.yaml") for name in LARGE}
    agrees = _agreement({name: load_rig(rig).require_arm() for name, rig in large.items()})
    default = race({name: name for name in BUNDLED} | large, with_numba=False)
    fast = race(large, with_numba=True)
    for kind in Targets:
        results.print(_table(kind, "default install", default))
        results.print(_table(kind, "with numba", fast))
    return all([agrees, _meets_targets(default, fast), _service(), _start()])


def _agreement(arms: dict[str, Arm]) -> bool:
    """Against the Toolbox's own models, so that our tables are checked too."""
    worst = 0.0
    for name, arm in arms.items():
        model = getattr(rtb.models.DH, LARGE[name])()
        for q in configurations(arm, 100):
            worst = max(worst, np.abs(arm.fk(q) - model.fkine(q).A).max())
            worst = max(worst, np.abs(arm.jacobian(q) - model.jacob0(q)).max())
    results.print(f"FK and Jacobian differ from the Toolbox's by at most {worst:.1e}.")
    return bool(worst < 1e-9)


def _table(kind: Targets, install: str, scores: Results) -> Table:
    titles = ["arm", "median µs", "ratio", "worst µs", "solved %"]
    if kind is Targets.POSES:
        titles += ["solutions", "source found %"]
    table = Table(
        *titles, title=f"{kind.title}, {install}: ours / ik_LM", box=None, padding=(0, 1, 0, 0)
    )
    for name in [name for each, name in scores if each is kind]:
        ours, theirs = scores[kind, name]
        cells = [
            name,
            f"{ours.median * 1e6:.0f} / {theirs.median * 1e6:.0f}",
            f"{ours.median / theirs.median:.3g}",
            f"{ours.worst * 1e6:.0f} / {theirs.worst * 1e6:.0f}",
            f"{ours.solved * 100:.4g} / {theirs.solved * 100:.4g}",
            f"{ours.solutions:.2f}",
            f"{ours.recovered * 100:.0f} / {theirs.recovered * 100:.0f}",
        ]
        table.add_row(*cells[: len(titles)])
    return table


def _meets_targets(default: Results, fast: Results) -> bool:
    """Speed has a target on the bundled arms, and on the large arms' poses only with numba."""
    poses = [default[Targets.POSES, name] for name in BUNDLED]
    poses += [fast[Targets.POSES, name] for name in LARGE]
    refusals = [default[Targets.TOO_FAR, name] for name in BUNDLED]
    ours_by_kind = [(kind, ours) for it in (default, fast) for (kind, _), (ours, _) in it.items()]
    checks = {
        "a pose takes no longer than with ik_LM": all(
            ours.median <= theirs.median for ours, theirs in poses
        ),
        "a refusal takes at most a twentieth of ik_LM's time": all(
            20 * ours.median <= theirs.median for ours, theirs in refusals
        ),
        "99.9 % of reachable poses are solved": all(
            ours.solved >= 0.999 for kind, ours in ours_by_kind if kind is Targets.POSES
        ),
        "no pose out of reach gets a solution": all(
            not ours.solutions for kind, ours in ours_by_kind if kind is Targets.TOO_FAR
        ),
    }
    for target, met in checks.items():
        if not met:
            results.print(f"Missed the target that {target}.")
    return all(checks.values())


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
