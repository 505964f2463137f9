"""What the idle cylindrical arm costs, beside as many bare rclpy nodes with the same traffic."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field

import psutil
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rich.console import Console
from rich.table import Table
from sensor_msgs.msg import JointState

from mouse_arm.errors import MouseArmError
from mouse_arm.files import package_parent
from mouse_arm.rig.load import load_rig
from mouse_arm.ros.client import client_node
from mouse_arm.ros.convert.core import seconds
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.executables import executables
from mouse_arm.ros.startup.processes import running_nodes

RIG = load_rig("cylindrical")
IDLE = 20.0  # s
TARGET = 1.5


@dataclass
class System:
    namespace: str
    nodes: list[psutil.Process]
    simulator: list[psutil.Process] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)


def main() -> bool:
    compileall.compile_dir(package_parent() / "mouse_arm", quiet=1)  # as pip has compiled rclpy
    with private_domain(), client_node("benchmark") as node, ExitStack() as stack:
        executor = SingleThreadedExecutor(context=node.context)
        executor.add_node(node)
        ours = _start("ours", lambda: _start_ours(stack), node, executor)
        bare = _start("bare", lambda: _start_bare(stack), node, executor)
        simulator = _measure_idle(ours, bare)
        _measure_latency([ours, bare], node, executor)

    table = Table("", "ours", "bare", "ratio", "with the simulator")
    table.caption = f"Simulated, at rest, side by side. The target is a ratio of {TARGET}."
    for name, value in ours.figures.items():
        base = bare.figures[name]
        whole = f"{(value + simulator[name]) / base:.2f}" if name in simulator else ""
        table.add_row(name, f"{value:.2f}", f"{base:.2f}", f"{value / base:.2f}", whole)
    Console().print(table)
    return all(value <= TARGET * bare.figures[name] for name, value in ours.figures.items())


def _start_ours(stack: ExitStack) -> list[int]:
    nodes = stack.enter_context(running_nodes(RIG, namespace="ours"))
    return [process.pid for process in nodes.processes.values()]


def _start_bare(stack: ExitStack) -> list[int]:
    pids, one_thread = [], {"OPENBLAS_NUM_THREADS": "1", **os.environ}  # as our nodes have it
    for name in executables(RIG):
        command = [sys.executable, "-m", "benchmarks.bare_nodes", name]
        process = stack.enter_context(
            subprocess.Popen(command, env=one_thread, start_new_session=True)
        )
        stack.callback(process.kill)
        pids.append(process.pid)
    return pids


def _start(
    namespace: str, launch: Callable[[], list[int]], node: Node, executor: SingleThreadedExecutor
) -> System:
    """It is up once joint_states flows, and ik_solver and motion_controller listen."""
    heard: list[JointState] = []
    listener = node.create_subscription(JointState, f"{namespace}/joint_states", heard.append, 1)
    began = time.monotonic()
    system = System(namespace, [psutil.Process(pid) for pid in launch()])
    topics = (f"/{namespace}/joint_states", f"/{namespace}/counts")
    while not heard or any(node.count_subscribers(topic) < 2 for topic in topics):
        executor.spin_once(timeout_sec=0.01)
        if time.monotonic() - began > 60:
            raise MouseArmError(f"The nodes in /{namespace} did not start in 60 s.")
    system.figures["start-up, s"] = time.monotonic() - began
    node.destroy_subscription(listener)
    system.simulator = [child for process in system.nodes for child in process.children()]
    return system


def _measure_idle(ours: System, bare: System) -> dict[str, float]:
    """Gives the figures of the simulator's process, which the bare nodes have nothing like."""
    time.sleep(3)
    simulator: dict[str, float] = {}
    groups = [(ours.nodes, ours.figures), (bare.nodes, bare.figures), (ours.simulator, simulator)]
    before = [_cpu_seconds(processes) for processes, _ in groups]
    time.sleep(IDLE)
    for (processes, figures), spent in zip(groups, before, strict=True):
        figures["CPU, % of a core"] = 100 * (_cpu_seconds(processes) - spent) / IDLE
        figures["memory, MB"] = sum(it.memory_info().rss for it in processes) / 1e6
    return simulator


def _cpu_seconds(processes: Iterable[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def _measure_latency(systems: list[System], node: Node, executor: SingleThreadedExecutor) -> None:
    """From the sample's stamp until a listener has joint_states, in turns."""
    delays: dict[str, list[float]] = {system.namespace: [] for system in systems}
    for namespace in list(delays) * 5:
        found: list[float] = []
        listener = node.create_subscription(
            JointState,
            f"{namespace}/joint_states",
            lambda state, found=found: found.append(time.time() - seconds(state.header.stamp)),
            1,
        )
        while len(found) < 200:
            executor.spin_once(timeout_sec=1)
        node.destroy_subscription(listener)
        delays[namespace] += found
    for system in systems:
        system.figures["sample to joint_states, ms"] = 1e3 * statistics.median(
            delays[system.namespace]
        )
