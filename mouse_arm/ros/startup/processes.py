"""Starts a rig's nodes as separate processes, watches them, and leaves none behind."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent
from mouse_arm.rig.load import Rig
from mouse_arm.ros.startup.executables import executables
from mouse_arm.ros.startup.tether import tether

_GRACE = 5.0  # s between SIGTERM and SIGKILL


class NodeProcesses:
    def __init__(self) -> None:
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def start(self, name: str, ros_arguments: Sequence[str]) -> None:
        # In its own session a node gets no Ctrl-C from the terminal, so `stop` ends it in order. If
        # this process is killed first, the kernel ends the node.
        self.processes[name] = subprocess.Popen(
            [sys.executable, "-m", "mouse_arm.ros.main", name, "--ros-args", *ros_arguments],
            cwd=package_parent(),
            stdin=subprocess.DEVNULL,
            stdout=2,  # standard output is for our results
            start_new_session=True,
            preexec_fn=partial(tether, os.getpid()),
        )

    def check(self) -> None:
        """Raise if this process was interrupted, or if a node has exited."""
        interrupts.check()
        for name, process in self.processes.items():
            if (code := process.poll()) is not None:
                how = f"signal {-code}" if code < 0 else f"exit code {code}"
                raise MouseArmError(f"{name} ended with {how}, so all nodes were stopped.")

    def stop(self) -> None:
        for process in self.processes.values():
            process.terminate()
        deadline = time.monotonic() + _GRACE
        for process in self.processes.values():
            try:
                process.wait(max(0.0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def parameter_arguments(rig: Rig, parameters: Mapping[str, object]) -> list[str]:
    """The ROS arguments that set `rig` and `parameters`, as JSON so that strings stay strings."""
    arguments = []
    for name, value in {"rig": str(rig.path.resolve()), **parameters}.items():
        arguments += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    return arguments


@contextmanager
def running_nodes(
    rig: Rig,
    parameters: Mapping[str, str | float | bool] | None = None,
    *,
    only: Sequence[str] | None = None,
    namespace: str = "",
    log_level: str = "warn",
) -> Iterator[NodeProcesses]:
    """Run the rig's nodes, or `only` some, for this block, which must call `check` often."""
    arguments = ["--log-level", log_level, *parameter_arguments(rig, parameters or {})]
    if namespace:
        arguments += ["-r", f"__ns:=/{namespace.strip('/')}"]
    nodes = NodeProcesses()
    with interrupts.deferred():
        try:
            for name in only or executables(rig, parameters):
                nodes.start(name, arguments)
            yield nodes
        finally:
            nodes.stop()
