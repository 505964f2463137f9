"""Runs TASK with the hardware process in a second network namespace, and then cuts the link.

Start it under `unshare -Urn`: both namespaces are then private, and reach nothing but each other.
It prints its findings as JSON.
"""

import json
import os
import subprocess
import sys
import time

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SUBNET"
os.environ["FASTDDS_BUILTIN_TRANSPORTS"] = "UDPv4"  # or shared memory would bypass the link

import rclpy
from mouse_arm_interfaces.msg import Outputs

from benchmarks.accuracy import RIG, WIRING
from benchmarks.servos import planned
from mouse_arm.robot.remote.arm import RosLink
from mouse_arm.robot.runner import run_plan
from mouse_arm.ros.convert.core import OUTPUTS_QOS, seconds
from mouse_arm.ros.startup.processes import running_nodes

FAR_SIDE = """echo; read line
ip link set lo up; ip addr add 10.0.0.2/24 dev far; ip link set far up
exec timeout -s KILL 170 "$0" -m mouse_arm.ros.main hardware >&2"""


def ip(words):
    subprocess.run(["ip", *words.split()], check=True, timeout=30)


def connect(far):
    far.stdout.readline()
    ip(f"link add near type veth peer name far netns {far.pid}")
    ip("addr add 10.0.0.1/24 dev near")
    ip("link set lo up")
    ip("link set near up")
    far.stdin.close()


def main(task):
    rest = ["joint_state_estimator", "ik_solver", "motion_controller"]
    command = ["unshare", "-n", "sh", "-c", FAR_SIDE, sys.executable]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as far:
        try:
            connect(far)
            with running_nodes(RIG, only=rest) as nodes:
                rclpy.init()
                return drive(rclpy.create_node("test"), nodes, task)
        finally:
            far.terminate()


def drive(node, nodes, task):
    client, heard, cut = RosLink(RIG, node), [], []
    client.on_tick = nodes.check
    node.create_subscription(Outputs, "outputs", heard.append, OUTPUTS_QOS)
    client.connect()
    reports = list(run_plan(planned(task, WIRING), client))
    errors = [report.errors(axis) for report in reports for axis in WIRING.axes]

    def cut_in_mid_move():
        if not cut and client.positions["lift"] > 0.05:
            ip("link set near down")
            cut.append(time.time())

    node.create_timer(0.02, cut_in_mid_move)
    outcome = client.move({"lift": 0.4})
    ip("link set near up")
    while not heard[-1].stopped:
        client.wait(0.05)
    stop = next(outputs for outputs in heard if outputs.stopped)
    return {
        "ok": all(report.ok for report in reports),
        "sensed": max(abs(sensed) for sensed, _ in errors),
        "true": max(abs(true) for _, true in errors),
        "message": outcome.message,
        "seconds": seconds(stop.header.stamp) - cut[0],
        "driven": any(motor.forward or motor.reverse for motor in stop.motors),
    }


if __name__ == "__main__":
    print(json.dumps(main(sys.argv[1])))
