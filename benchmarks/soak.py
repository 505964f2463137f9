"""Memory and drift of long runs of `mouse-arm run`, beside short runs of the same command."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from rich.console import Console
from rich.table import Table

from benchmarks.accuracy import WIRING, random_plan
from benchmarks.process_memory import megabytes
from mouse_arm.errors import MouseArmError

MOST_DRIFT = 2  # counts
MOST_GROWTH = 2  # MB, of any one process
# MB more for each step. `run` holds the task's plan and its report, and rclpy's action server holds
# each goal and its result for 15 minutes.
STEP_ALLOWANCE = {"run": 0.01, "mouse_arm.ros.main motion_controller": 0.005}

_LONGEST_RUN = 3600  # s
_LOOK_PERIOD = 0.1  # s


@dataclass(frozen=True)
class Run:
    steps: list[dict[str, Any]]  # as `--json` gives them
    peaks: dict[str, float]  # the most MB that each process held; the command's own is "run"


def run_command(rig: str, steps: list[dict[str, Any]], *options: str) -> Run:
    """Run a task as a user does, and watch the memory of the command and of all that it starts."""
    peaks: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as results:
        task = Path(folder) / "task.yaml"
        task.write_text(json.dumps({"steps": steps}))
        command = [sys.executable, "-m", "mouse_arm", "run", rig, str(task), "--json", *options]
        deadline = time.monotonic() + _LONGEST_RUN
        with subprocess.Popen(command, stdout=results, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and time.monotonic() < deadline:
                peaks |= _peaks(process.pid)
                time.sleep(_LOOK_PERIOD)
            process.kill()
        results.seek(0)
        found = json.loads(results.read() or '{"ok": false, "message": "It gave no result."}')
    if not found["ok"]:
        raise MouseArmError(f"run {rig} {' '.join(options)}: {found['message']}")
    return Run(found["steps"], peaks)


def _peaks(pid: int) -> dict[str, float]:
    found = {}
    with suppress(psutil.Error, OSError):  # it may end at any moment
        found["run"] = megabytes(pid, "VmHWM")
        for child in psutil.Process(pid).children(recursive=True):
            name = " ".join(child.cmdline()[2:4])  # the module and the node
            if name.startswith("mouse_arm."):
                found[name] = megabytes(child.pid, "VmHWM")
    return {name: peak for name, peak in found.items() if peak}


def random_moves(moves: int) -> list[dict[str, Any]]:
    plan = random_plan(moves, seed=0, span=0.1)
    return [{"move": {name: round(at, 4) for name, at in it.target.items()}} for it in plan]


def drift(steps: list[dict[str, Any]]) -> float:
    """The largest gap between a sensed and a true position of the cylindrical arm, in counts."""
    return max(
        float(abs(step["sensed"][axis.name] - step["true"][axis.name]) / axis.sensor.scale)
        for step in steps
        for axis in WIRING.axes
    )


def main() -> bool:
    cases: dict[str, tuple[str, list[dict[str, Any]], list[str]]] = {
        "wait, direct": ("ksr10", [{"wait": "20 min"}], ["--direct"]),
        "wait, nodes": ("ksr10", [{"wait": "20 min"}], []),
        "moves, direct": ("cylindrical", random_moves(3000), ["--direct"]),
        "moves, nodes": ("cylindrical", random_moves(500), []),
    }
    table = Table("run", "steps", "minutes", "MB, 1 s", "MB", "most growth", "drift, early and all")
    table.caption = (
        "Simulated. MB is the command's peak, in a wait of 1 s and in this run. Growth is between "
        "the two, in MB, of the command or any node. Drift is the largest gap between sensed and "
        "true, in counts, in the first tenth and in all."
    )
    met = True
    for name, (rig, steps, options) in cases.items():
        print(f"{name}, on {rig}", flush=True)
        short = run_command(rig, [{"wait": "1 s"}], *options)
        long = run_command(rig, steps, *options)
        growth = {process: peak - short.peaks[process] for process, peak in long.peaks.items()}
        parts = (long.steps[: len(steps) // 10], long.steps) if len(steps) > 1 else ()
        drifts = [drift(part) for part in parts]
        minutes = sum(step["seconds"] for step in long.steps) / 60
        figures = (minutes, short.peaks["run"], long.peaks["run"], max(growth.values()))
        drift_text = ", ".join(f"{counts:.2f}" for counts in drifts)
        table.add_row(name, str(len(steps)), *(f"{it:.1f}" for it in figures), drift_text)
        excess = max(mb - STEP_ALLOWANCE.get(it, 0) * len(steps) for it, mb in growth.items())
        met &= excess <= MOST_GROWTH and max(drifts, default=0) <= MOST_DRIFT
    Console().print(table)
    return met
