"""How `track` copes with an hour's log at 1 kHz: speed, memory and growth."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from rich.console import Console
from rich.table import Table

from benchmarks.process_memory import megabytes
from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent
from mouse_arm.rig.load import load_rig
from mouse_arm.sim.surface.motions import TICK, tour
from mouse_arm.sim.surface.sensors import as_built, sense

HOUR = 3600  # s
LEAST_SPEED = 100  # times real time
MOST_MEMORY = 300  # MB
MOST_GROWTH = 12  # of the time, for ten times the rows


@dataclass(frozen=True)
class Cost:
    seconds: float  # by the wall clock
    busy: float  # s of processor time, which other work on the machine hardly changes
    megabytes: float


def write_log(path: Path, rig: str, seconds: int) -> None:
    """A rig, built with errors, that never rests."""
    drawn = load_rig(rig).require_placement()
    random = np.random.default_rng(0)
    true = as_built(drawn, random)
    lap = np.vstack([motion.steps for motion in tour(drawn)])
    row = "%.3f" + ",%d" * len(drawn.axis_names) + "\n"
    totals = np.zeros((1, len(drawn.axis_names)))
    with path.open("w") as file:
        file.write(",".join(["time", *drawn.axis_names]) + "\n")
        for ticks in np.split(np.arange(round(seconds / TICK)), seconds // 10):
            totals = totals[-1] + np.cumsum(sense(true, lap[ticks % len(lap)], random), axis=0)
            values = np.column_stack([ticks * TICK, np.floor(totals)])
            file.write(row * len(ticks) % tuple(values.ravel().tolist()))


def track(rig: str, log: Path, seconds: int, *options: str) -> Cost:
    """Of the whole command, from its start to its exit."""
    command = [sys.executable, "-m", "mouse_arm", "track", rig, str(log), "--json", *options]
    began, busy_before, peak = time.monotonic(), _children_busy(), 0.0
    with subprocess.Popen(
        command, cwd=package_parent(), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid, "VmHWM"))
            if time.monotonic() > began + seconds:
                process.kill()
            time.sleep(0.02)
        cost = Cost(time.monotonic() - began, _children_busy() - busy_before, peak)
        output, _ = process.communicate()
    if process.returncode or json.loads(output)["seconds"] < seconds - 2 * TICK:
        raise MouseArmError(f"track did not follow the whole log: {output.decode()}")
    return cost


def main() -> bool:
    table = Table("rig", "log", "wall, s", "CPU, s", "× real time", "MB", "× the tenth")
    table.caption = "Simulated logs at 1 kHz. The whole command. Ratios are of CPU time."
    met = True
    for rig in ("ball", "planar"):
        print(f"Writing and tracking logs of {rig}", flush=True)
        with TemporaryDirectory() as folder:
            log = Path(folder) / "log.csv"
            write_log(log, rig, HOUR // 10)
            tenth = track(rig, log, HOUR // 10)
            write_log(log, rig, HOUR)
            hour = track(rig, log, HOUR)
            began = time.process_time()
            np.loadtxt(log, delimiter=",", skiprows=1)
            ratio = hour.busy / (time.process_time() - began)
            print(f"The hour takes {ratio:.1f} times as long as numpy.loadtxt takes to read it")
            written = track(rig, log, HOUR, f"--out={folder}/{rig}.out", f"--plot={folder}/out.png")
        table.add_row(rig, "6 min", *_cells(tenth, HOUR // 10))
        table.add_row(rig, "1 h", *_cells(hour, HOUR), f"{hour.busy / tenth.busy:.1f}")
        table.add_row(rig, "1 h, --out --plot", *_cells(written, HOUR))
        met &= hour.busy <= min(HOUR / LEAST_SPEED, MOST_GROWTH * tenth.busy)
        met &= max(hour.megabytes, written.megabytes) < MOST_MEMORY
    targets = map(str, (LEAST_SPEED, MOST_MEMORY, MOST_GROWTH))
    table.add_row("target", "1 h", "", "", *targets, style="dim")
    Console().print(table)
    return met


def _cells(cost: Cost, seconds: int) -> list[str]:
    times = f"{cost.seconds:.1f}", f"{cost.busy:.1f}"
    return [*times, f"{seconds / cost.busy:.0f}", f"{cost.megabytes:.0f}"]


def _children_busy() -> float:
    times = os.times()
    return times.children_user + times.children_system
