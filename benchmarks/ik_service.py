"""The round trip of `solve_ik`, and of two services that do nothing, in a process like it."""

import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from mouse_arm_interfaces.srv import SolveFK, SolveIK
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import Empty

from mouse_arm import interrupts, load_rig
from mouse_arm.errors import MouseArmError
from mouse_arm.ros.client import client_node
from mouse_arm.ros.rig_node import RigNode, spin
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes

CALLS = 2000


def service_round_trips() -> tuple[float, float, float]:
    """Median seconds of `solve_ik` on the cylindrical arm, an idle SolveIK, and std_srvs/Empty."""
    rig = load_rig("cylindrical")
    with private_domain(), client_node("benchmark") as node, ExitStack() as stack:
        nodes = stack.enter_context(running_nodes(rig, only=["ik_solver"]))
        server = stack.enter_context(subprocess.Popen([sys.executable, "-m", __name__]))
        stack.callback(server.send_signal, signal.SIGTERM)
        executor = SingleThreadedExecutor(context=node.context)
        executor.add_node(node)

        def call(client: Any, request: Any) -> tuple[float, Any]:
            nodes.check()
            start = time.perf_counter()
            future = client.call_async(request)
            # In rclpy 7.1.6, spin_until_future_complete makes each call slower than the last.
            while not future.done():
                executor.spin_once(timeout_sec=1)
                if time.perf_counter() - start > 30:
                    raise MouseArmError(f"The service {client.srv_name} did not answer in 30 s.")
            return time.perf_counter() - start, future.result()

        fk, ik = _connect(node, SolveFK, "solve_fk"), _connect(node, SolveIK, "solve_ik")
        idle, empty = _connect(node, SolveIK, "idle"), _connect(node, Empty, "empty")
        poses = [
            call(fk, SolveFK.Request(positions=q))[1].pose
            for q in rig.require_arm().chain.spread(CALLS).tolist()
        ]
        rounds = []
        for pose in poses:
            request = SolveIK.Request(target=pose)
            seconds, response = call(ik, request)
            if not response.success:
                raise MouseArmError(f"solve_ik failed on a reachable pose. {response.message}")
            rounds.append((seconds, call(idle, request)[0], call(empty, Empty.Request())[0]))
    solving, idling, bare = map(statistics.median, zip(*rounds, strict=True))
    return solving, idling, bare


def _connect(node: Any, kind: Any, name: str) -> Any:
    client = node.create_client(kind, name)
    if not client.wait_for_service(timeout_sec=60):
        raise MouseArmError(f"The service {name} did not appear within a minute.")
    return client


def _empty_server() -> Iterator[RigNode]:
    node = RigNode("empty_server")
    node.create_service(Empty, "empty", lambda _, response: response)
    node.create_service(SolveIK, "idle", lambda _, response: response)
    yield node


if __name__ == "__main__":
    signal.alarm(600)  # should the benchmark be killed, this ends by itself
    try:
        spin(_empty_server)
    except interrupts.Interrupted:
        sys.exit(0)
