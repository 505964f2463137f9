"""A program behind the launch file's prefix ends with its launcher."""

import signal
import subprocess
import sys

import pytest

from mouse_arm.ros.startup.tether import tether_command

LAUNCHER = """
import subprocess, sys
from mouse_arm.ros.startup.tether import tether_command
subprocess.run([*tether_command(), sys.executable, "-uc", sys.argv[1]])
"""
NODE = """
import signal, sys, time
signal.signal(signal.SIGTERM, lambda *_: sys.exit(print("motors off")))
print("moving")
time.sleep(30)
"""


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_node_gets_sigterm_when_its_launcher_dies(number):
    command = [sys.executable, "-c", LAUNCHER, NODE]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as launcher:
        assert launcher.stdout.readline() == "moving\n"
        launcher.send_signal(number)
        assert launcher.stdout.read() == "motors off\n"


def test_a_node_does_not_start_if_its_launcher_is_gone_already():
    *program, _ = tether_command()
    done = subprocess.run([*program, "0", "echo", "moving"], capture_output=True, timeout=30)
    assert (done.returncode, done.stdout) == (1, b"")
