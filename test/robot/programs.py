"""Programs that a user might write, each run as a process of its own."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from threading import Timer

import numpy as np

MY_ARM = Path(__file__).with_name("my_arm.yaml")

FIRST_PROGRAM = """
robot.home()
robot.move({"lift": "100 mm", "waist": 0.5})
robot.move_to([0.15, 0.10, 0.05], pitch="-90 deg")
robot.grip("close")
print(json.dumps(robot.pose.tolist()))
"""


def assert_at_the_first_programs_goal(pose):
    assert np.allclose(np.array(pose)[:3, 2:], [[0, 0.15], [0, 0.10], [-1, 0.05]], atol=4e-4)


@contextmanager
def program(body, rig, before="", **options):
    """Start `body` with `robot` connected. Its streams are pipes."""
    text = (
        f"import json, sys, threading, time\nfrom mouse_arm import *\n{before}\n"
        f"robot = connect({str(rig)!r}, **{options!r})\n{body}"
    )
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [sys.executable, "-u", "-c", text]
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        timer = Timer(150, process.kill)
        timer.start()
        try:
            yield process
        finally:
            timer.cancel()
            process.kill()


def result(process):
    """The last thing that a program printed, as JSON, once it has ended well."""
    printed, complaints = process.communicate()
    assert process.returncode == 0, complaints
    assert "Traceback" not in complaints, complaints
    return json.loads([line for line in printed.splitlines() if line[:1] != "\x1b"][-1])


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)
