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
from mouse_arm.errors import MouseArmError

RUNS = 3
TARGET = 0.3  # s, for the faults of processes and devices
TESTS = ["test/ros/test_faults.py", "test/ros/test_network.py"]
PORT_SCENES = {
    "loop_SIGKILL": "the parallel port's loop is killed",
    "loop_SIGSTOP": "the parallel port's loop is frozen",
    "parent_SIGKILL": "the loop's parent is killed",
    "parent_SIGSTOP": "the loop's parent is frozen",
}

_SPACED = str.maketrans("_[", "  ", "]")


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
    return all([sensor_faults.report(), port_faults(), process_faults()])
