"""How long each fault leaves a motor switched on, and how far a joint runs on meanwhile."""

import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

from rich.console import Console
from rich.table import Table

from benchmarks import sensor_faults
from benchmarks.sensor_faults import Trial
from mouse_arm.errors import MouseArmError

RUNS = 3
TARGET = 0.3  # s, for the faults of processes and devices, and of joints at full speed
TESTS = ["test/ros/test_faults.py", "test/ros/test_network.py"]
PORT_SCENES = {
    "loop_SIGKILL": "the parallel port's loop is killed",
    "loop_SIGSTOP": "the parallel port's loop is frozen",
    "parent_SIGKILL": "the loop's parent is killed",
    "parent_SIGSTOP": "the loop's parent is frozen",
}

_SPACED = str.maketrans("_[", "  ", "]")


def joint_faults() -> bool:
    table = Table("rig", "motion", "jam, ms", "dead sensor, ms", "runs on by", "unnoticed")
    table.caption = (
        f"Simulated, in virtual time. The worst of {sensor_faults.TRIALS} trials on each joint, "
        "from the fault until the stop. Only full speed has a target."
    )
    met = True
    for rig, motion, jammed, blind in sensor_faults.cases():
        trials = jammed + blind
        unnoticed = sum(trial.seconds is None for trial in trials)
        times = (f"{1e3 * _longest(part):.0f}" for part in (jammed, blind))
        table.add_row(rig, motion, *times, _farthest(blind), f"{unnoticed} of {len(trials)}")
        if motion == "full speed":
            met &= not unnoticed and _longest(trials) <= TARGET
    Console().print(table)
    return met


def _longest(trials: list[Trial]) -> float:
    return max((it.seconds for it in trials if it.seconds is not None), default=float("nan"))


def _farthest(trials: list[Trial]) -> str:
    """The longest run-on of a turning joint, and that of a sliding one."""
    by_unit = {it.axis.joint.dimension.everyday: it for it in sorted(trials, key=_run_on)}
    return ", ".join(it.axis.joint.dimension.show(it.run_on) for _, it in sorted(by_unit.items()))


def _run_on(trial: Trial) -> float:
    return trial.run_on


def process_faults() -> bool:
    times: dict[str, list[float]] = {}
    passed = True
    for _ in range(RUNS):
        with tempfile.TemporaryDirectory() as folder:
            report = Path(folder) / "report.xml"
            options = ["-q", "-o", "junit_family=xunit1", f"--junitxml={report}"]
            command = [sys.executable, "-m", "pytest", *options, *TESTS]
            passed &= subprocess.run(command, timeout=1200).returncode == 0
            for case in ElementTree.parse(report).iter("testcase"):
                name = case.attrib["name"].removeprefix("test_").translate(_SPACED)
                for recorded in case.iter("property"):
                    times.setdefault(name, []).append(float(recorded.attrib["value"]))
    caption = f"Real processes and a simulated arm. The worst of {RUNS} runs."
    return _print_times({name: max(it) for name, it in times.items()}, caption) and passed


def port_faults() -> bool:
    """Timed at the data register of an emulated port, which is read past every driver."""
    sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
    qemu = import_module("emulated.qemu")
    if not qemu.kernel():
        print(f"The parallel port's pins were not timed. That needs: {qemu.PACKAGES}")
        return False
    with tempfile.TemporaryDirectory() as folder:
        seen, console = qemu.run_guest("emulated.guest", Path(folder))
    if not seen.keys() >= PORT_SCENES.keys():
        raise MouseArmError(f"The emulated PC did not finish. It said:\n{console}")
    times = {fault: seen[scene]["seconds"] for scene, fault in PORT_SCENES.items()}
    return _print_times(times, "Linux's ppdev under QEMU, on the guest's clock, to 2 ms.")


def _print_times(times: dict[str, float], caption: str) -> bool:
    """Returns whether all meet the target."""
    table = Table("fault", "ms until all outputs are off", caption=caption)
    for name, seconds in times.items():
        table.add_row(name, f"{1e3 * seconds:.0f}")
    table.add_row("target", f"{1e3 * TARGET:.0f}", style="dim")
    Console().print(table)
    return max(times.values()) <= TARGET


def main() -> bool:
    return all([joint_faults(), port_faults(), process_faults()])
