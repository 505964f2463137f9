"""The cylindrical rig on the kernel's ppdev. Pins are read at the I/O ports, past every driver."""

import ctypes
import os
import signal
import subprocess
import time
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path

from emulated.guest.acting import FORK, as_nobody, refusal, wait_until

from mouse_arm import load_rig
from mouse_arm.hardware.opening import open_device
from mouse_arm.hardware.pinout import Bridge, Motor, Pinout
from mouse_arm.messages.lease import Lease

PINOUT = load_rig("cylindrical").drivetrain.pinouts()[0]
LIFT_UP = PINOUT.motors["lift"].bridge.forward
DATA, CONTROL, FAR_SIDE = 0x378, 0x37A, 0x278
PIN_13 = 0x10  # in the status register: the lift's sensor


@cache
def io_ports():
    return os.open("/dev/port", os.O_RDWR)


def high_pins():
    data, control = os.pread(io_ports(), 1, DATA)[0], os.pread(io_ports(), 1, CONTROL)[0]
    lines = {1: not control & 1, 14: not control & 2, 16: control & 4, 17: not control & 8}
    lines |= {bit + 2: data >> bit & 1 for bit in range(8)}
    return sorted(pin for pin, high in lines.items() if high)


def set_status(value):
    os.pwrite(io_ports(), bytes([value]), FAR_SIDE)


def lease(device, motor, drive_id, effort, **end):
    counts = device.counts()
    device.command([Lease(motor, drive_id, effort, counts.epoch, counts.time + 0.25, **end)])


def driving_and_counting():
    yield "after_boot", high_pins()
    set_status(0x78)  # every input high
    with closing(open_device(PINOUT)) as port:
        yield "opened", {"pins": high_pins(), "notes": port.notes, "totals": port.counts().totals}
        yield "policy", [os.sched_getscheduler(port.pid), os.getsid(port.pid) == port.pid]
        yield "resting_wakes", _wakes_a_second(port.pid)
        yield "busy_port", refusal(PINOUT)

        driven = {}
        for motor in PINOUT.motors:
            for drive_id, effort in ((1, 1), (2, -1)):
                idle = high_pins()
                lease(port, motor, drive_id, effort)
                wait_until(lambda idle=idle: high_pins() != idle)
                driven[f"{motor} {effort}"] = high_pins()
                lease(port, motor, drive_id, 0)
                wait_until(lambda idle=idle: high_pins() == idle)
        yield "driven", driven

        time.sleep(0.1)
        lease(port, "lift", 3, 1, cutoff=990)
        yield "moving_wakes", _wakes_a_second(port.pid)
        on_for = 0
        for edge in range(1000):
            on_for += LIFT_UP in high_pins()
            set_status(0x78 ^ PIN_13 * (edge % 2 == 0))
            if edge % 50 == 0:
                lease(port, "lift", 3, 1, cutoff=990)
            time.sleep(0.0007)
        counts = port.counts()
        yield "counted", {"totals": counts.totals, "lost": counts.lost, "on_for": on_for}

        lease(port, "lift", 4, 1)
        wait_until(lambda: LIFT_UP in high_pins())
        os.kill(port.pid, signal.SIGSTOP)
        for edge in range(10):
            time.sleep(0.002)
            set_status(0x78 ^ PIN_13 * (edge % 2 == 0))
        os.kill(port.pid, signal.SIGCONT)
        wait_until(lambda: port.counts().lost[1])
        counts = port.counts()
        yield "gap", {"totals": counts.totals, "lost": counts.lost, "notes": port.notes}
    yield "closed", high_pins()


def _wakes_a_second(pid):
    def wakes():
        status = Path(f"/proc/{pid}/status").read_text()
        return int(status.split("\nvoluntary_ctxt_switches:")[1].split()[0])

    before = wakes()
    time.sleep(0.05)
    return (wakes() - before) / 0.05


def _own_port(line):
    """What the hardware process does: drive the lift until something stops it."""
    os.setpgid(0, 0)  # a job of its own, as a shell would make it
    port = open_device(PINOUT)
    line.send(port.pid)
    while not (stops := [it for it in port.take_changes() if it.stopped]):
        lease(port, "lift", 1, 1)
        time.sleep(0.01)
    lease(port, "lift", 2, 1)
    time.sleep(0.02)
    line.send({"reason": stops[0].stop_reason, "problem": port.problem, "then": high_pins()})
    port.close()


def signals():
    for target, number in (
        ("loop", signal.SIGKILL),
        ("loop", signal.SIGSTOP),
        ("parent", signal.SIGKILL),
        ("parent", signal.SIGSTOP),
        ("job", signal.SIGTSTP),
        ("job", signal.SIGHUP),
    ):
        ours, theirs = FORK.Pipe()
        owner = FORK.Process(target=_own_port, args=(theirs,))
        owner.start()
        theirs.close()
        loop = ours.recv()
        wait_until(lambda: LIFT_UP in high_pins())
        time.sleep(0.03)
        os.kill({"loop": loop, "parent": owner.pid, "job": -owner.pid}[target], number)
        seen = {"seconds": wait_until(lambda: LIFT_UP not in high_pins()), "pins": high_pins()}
        os.kill(owner.pid, signal.SIGCONT)
        owner.join()
        wait_until(lambda loop=loop: not Path(f"/proc/{loop}/fd/0").exists())
        yield f"{target}_{number.name}", seen | (ours.recv() if owner.exitcode == 0 else {})


def heartbeat_pin():
    """With active-low relays on data pins, and no right to real-time priority."""
    motors = {"lift": Motor(Bridge(2, 3, active_low=True))}
    pinout = Pinout(replace(PINOUT.device, heartbeat=16), {}, motors)

    def toggles():
        levels = []
        for _ in range(200):
            levels.append(16 in high_pins())
            time.sleep(0.0002)
        return sum(map(bool.__ne__, levels, levels[1:]))

    def run(line):
        ctypes.CDLL(None).prctl(24, 23)  # PR_CAPBSET_DROP, CAP_SYS_NICE
        with closing(open_device(pinout)) as port:
            seen = {"notes": port.notes, "running": toggles()}
            os.kill(port.pid, signal.SIGKILL)
            wait_until(lambda: port.problem)
            line.send(seen | {"dead": toggles(), "pins": high_pins()})

    ours, theirs = FORK.Pipe()
    owner = FORK.Process(target=run, args=(theirs,))
    owner.start()
    theirs.close()
    yield "heartbeat", ours.recv()
    owner.join()


def refusals():
    os.chown("/dev/parport0", 0, 7)  # group lp, as udev has it
    with as_nobody():
        yield "forbidden_port", refusal(PINOUT)
    subprocess.run(["/busybox", "sh", "-c", "/busybox insmod /lp.ko*"], check=True)
    yield "printer_driver", refusal(PINOUT)
    subprocess.run(["/busybox", "rmmod", "lp"], check=True)


SCENES = (driving_and_counting, signals, heartbeat_pin, refusals)
