"""The tight loop's process, hosting the simulator. test/emulated has it on a real ppdev."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import psutil
import pytest

from mouse_arm import MouseArmError, load_rig
from mouse_arm.hardware.device import Actuator
from mouse_arm.hardware.loop import heartbeat
from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.messages.lease import Lease
from mouse_arm.sim.arm.assembly import SimulatedArm

pytestmark = pytest.mark.real_time

WIRING = load_rig("cylindrical").drivetrain

PARENT = """
import functools, sys
from mouse_arm import load_rig
from mouse_arm.hardware.loop.parent import LoopProcess
from mouse_arm.sim.arm.assembly import SimulatedArm
loop = LoopProcess(functools.partial(SimulatedArm, load_rig("cylindrical").drivetrain, 0))
print(loop.pid, flush=True)
input()
print(loop.call("device.outputs").stop_reason, loop.problem, flush=True)
input()
"""


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.002)
    return value


def drive(loop, **end):
    counts = loop.counts()
    loop.command([Lease("lift", 1, 1, counts.epoch, counts.time + 0.25, **end)])


@pytest.fixture
def loop():
    with closing(LoopProcess(partial(SimulatedArm, WIRING, 0))) as loop:
        yield loop
    assert not psutil.pid_exists(loop.pid)


def test_it_drives_counts_and_stops(loop):
    assert isinstance(loop, Actuator)
    assert not loop.take_changes()[0].stopped
    wait_until(lambda: drive(loop, pulse=0.05) or loop.counts().totals[1] > 10)
    assert loop.call("plant.positions")["lift"] > 10 * 0.0508e-3
    assert loop.started + loop.counts().time <= time.monotonic()
    loop.stop("a test")
    assert loop.take_changes()[-1].stop_reason == "a test"
    loop.reset()
    assert not loop.take_changes()[-1].stopped


@pytest.mark.parametrize(("number", "word"), [(signal.SIGKILL, "died"), (signal.SIGSTOP, "froze")])
def test_a_dead_or_frozen_loop_is_a_problem_and_a_latched_stop(loop, number, word):
    wait_until(lambda: drive(loop) or any(it.motors[1].closures for it in loop.take_changes()))
    os.kill(loop.pid, number)
    assert word in wait_until(lambda: loop.problem)  # with no call of ours to notice it
    counts = loop.counts()
    drive(loop)
    loop.stop("a test")
    loop.reset()
    outputs = loop.take_changes()[-1]
    assert (outputs.stopped, outputs.epoch) == (True, counts.epoch)
    assert word in outputs.stop_reason
    assert not any(motor.forward or motor.active for motor in outputs.motors)
    assert (loop.counts(), loop.call("plant.positions")) == (counts, None)


def test_signals_of_the_terminal_leave_it_running(loop):
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGTSTP, signal.SIGQUIT, signal.SIGTERM):
        os.kill(loop.pid, number)
    assert loop.call("plant.positions")
    assert loop.problem == ""


def test_it_latches_the_stop_when_its_parent_freezes_and_ends_when_that_dies():
    command = ["timeout", "-s", "KILL", "120", sys.executable, "-c", PARENT]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as job:
        child = psutil.Process(int(job.stdout.readline()))
        parent = child.parent()
        parent.suspend()
        woken = child.num_ctx_switches().voluntary
        wait_until(lambda: child.num_ctx_switches().voluntary > woken + 20)
        parent.resume()
        print(file=job.stdin, flush=True)
        assert job.stdout.readline().strip() == "the hardware process froze"
        parent.kill()
    wait_until(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)


def test_an_error_in_creating_the_device_reaches_the_parent():
    with pytest.raises(MouseArmError, match="nowhere"):
        LoopProcess(partial(load_rig, "nowhere"))


def test_only_a_strict_heartbeat_takes_a_silent_but_runnable_process_for_frozen():
    beat = heartbeat.Heartbeat(os.getpid())
    wait_until(lambda: beat.has_stopped(strict=True))
    assert not beat.has_stopped(strict=False)
    beat.hear()
    time.sleep(2 * heartbeat.TIMEOUT)  # the watcher itself did not run
    assert not beat.has_stopped(strict=True)
