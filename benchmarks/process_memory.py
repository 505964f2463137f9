"""A running process's memory, from /proc."""

import re
from pathlib import Path


def megabytes(pid: int, field: str = "VmRSS") -> float:
    """`VmRSS` is what it holds now and `VmHWM` the most that it has held. 0 once it has ended."""
    found = re.search(rf"{field}:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0.0
