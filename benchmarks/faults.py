"""How long each fault of the tests on real processes leaves a motor switched on."""

import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from rich.console import Console
from rich.table import Table

RUNS = 3
TARGET = 0.3  # s
TESTS = ["test/nodes/test_faults.py", "test/nodes/test_network.py"]

_SPACED = str.maketrans("_[", "  ", "]")


def main() -> bool:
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
    table = Table("fault", "ms until all outputs are off")
    table.caption = f"Real processes and a simulated arm. The worst of {RUNS} runs."
    for name, seconds in times.items():
        table.add_row(name, f"{1e3 * max(seconds):.0f}")
    table.add_row("target", f"{1e3 * TARGET:.0f}", style="dim")
    Console().print(table)
    return passed and max(map(max, times.values())) <= TARGET
