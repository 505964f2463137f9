"""A minute of simulated sensors at 1 kHz through the nodes: latency, lost counts and memory."""

import os
import time
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, TwistWithCovarianceStamped
from mouse_arm_interfaces import msg
from rich.console import Console
from rich.table import Table

from benchmarks.process_memory import megabytes
from mouse_arm.rig.load import load_rig
from mouse_arm.ros.client import START_TIMEOUT, Client, client_node
from mouse_arm.ros.convert.core import seconds
from mouse_arm.ros.convert.surface import read_pose
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes
from mouse_arm.sim.surface.device import SimulatedSurface
from mouse_arm.surface.observability import advise
from mouse_arm.surface.placement import Array
from mouse_arm.surface.poses import ROTATIONS

RIG = load_rig("ball")
BALL = RIG.require_placement()
SAMPLE_RATE, FUSION_RATE = 1000, 250  # Hz
DURATION = 60.0  # s
LONGEST_LATENCY = 3.0  # ms, in the median
MOST_GROWTH = 1.0  # MB


class Recording:
    """A topic for a while, and how late each message was. It is heard alone, to disturb least."""

    def __init__(self, client: Client, kind: type, topic: str) -> None:
        self.stamps: list[float] = []
        self.delays: list[float] = []  # ms
        self._client = client
        self._subscription = client.node.create_subscription(kind, topic, self._receive, 1000)

    @property
    def rate(self) -> float:
        return (len(self.stamps) - 1) / (self.stamps[-1] - self.stamps[0])

    def finish(self, duration: float) -> "Recording":
        def is_over() -> bool:
            return bool(self.stamps) and self.stamps[-1] >= self.stamps[0] + duration

        self._client.spin_until(is_over, "the nodes", START_TIMEOUT + duration)
        self._client.node.destroy_subscription(self._subscription)
        return self

    def _receive(self, message: Any) -> None:
        now, stamp = time.time(), seconds(message.header.stamp)
        self.stamps.append(stamp)
        self.delays.append(1e3 * (now - stamp))


def replay(times: Array) -> Array:
    """The turn between the first and last of these times, from the simulator's own totals."""
    surface = SimulatedSurface(RIG, seed=0)
    totals = []
    for moment in times:
        surface.advance(moment)
        totals.append(surface.counts().totals)
    readings = np.diff(totals, axis=0) * BALL.count_sizes
    return ROTATIONS.end(np.linalg.lstsq(BALL.matrix, readings.T, rcond=None)[0].T)


def main() -> bool:
    print(f"{DURATION:.0f} s through sensor_driver and ball_fusion", flush=True)
    parameters = {"rate": SAMPLE_RATE, "fusion_rate": FUSION_RATE, "seed": 0}
    with (
        private_domain(),
        client_node("benchmark") as node,
        running_nodes(RIG, parameters) as nodes,
    ):
        client = Client(node, nodes.check)

        def record(kind: type, topic: str, duration: float) -> Recording:
            return Recording(client, kind, topic).finish(duration)

        def memory() -> Array:
            return np.array([megabytes(process.pid) for process in nodes.processes.values()])

        def present_pose() -> tuple[float, Array]:
            """With its sample's time on the device's clock."""
            poses: list[PoseStamped] = []
            subscription = node.create_subscription(PoseStamped, "ball/pose", poses.append, 1)
            client.spin_until(lambda: poses, "ball/pose")
            node.destroy_subscription(subscription)
            counts = client.fresh_message(msg.Counts, "counts")
            age = seconds(counts.header.stamp) - seconds(poses[0].header.stamp)
            return counts.device_time - age, read_pose(poses[0])

        record(PoseStamped, "ball/pose", 2.0)  # until both nodes have settled
        counts = record(msg.Counts, "counts", 5.0)
        (begin, first), memory_before = present_pose(), memory()
        twists = record(TwistWithCovarianceStamped, "ball/twist", DURATION)
        (end, last), memory_after = present_pose(), memory()

    expected = replay(np.linspace(begin, end, round((end - begin) * SAMPLE_RATE)))
    live = ROTATIONS.between(first, last)
    miss = np.linalg.norm(ROTATIONS.offset(ROTATIONS.between(expected, live)))
    lost = miss / advise(BALL).weakest_resolution
    growth = (memory_after - memory_before).max()

    table = Table("from the sample to", "a second", "10 %, ms", "median, ms", "99 %, ms")
    table.caption = "Simulated sensors, real nodes. Heard by a third process."
    for topic, heard in {"counts": counts, "ball/twist": twists}.items():
        delays = (f"{delay:.2f}" for delay in np.percentile(heard.delays, [10, 50, 99]))
        table.add_row(topic, f"{heard.rate:.0f}", *delays)
    table.add_row("target", "", "", f"{LONGEST_LATENCY:.0f}", style="dim")
    Console().print(table)
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    print(f"The longest gap between two twists is {1e3 * np.diff(twists.stamps).max():.0f} ms")
    latency = np.median(twists.delays)
    print(f"ball/twist takes {latency / np.median(counts.delays):.1f} times as long as counts")
    print(f"The live pose ends {lost:.2f} counts from a replay of every sample (target: under 1)")
    print(f"The nodes grew by at most {growth:.2f} MB (target: under {MOST_GROWTH:.0f})")
    kept_up = counts.rate > 0.9 * SAMPLE_RATE and twists.rate > 0.9 * FUSION_RATE
    return bool(kept_up and latency < LONGEST_LATENCY and lost < 1 and growth < MOST_GROWTH)
