"""Waiting, and acting as another process or another user."""

import multiprocessing
import os
import time
from contextlib import contextmanager

from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.opening import check_devices
from mouse_arm.rig.drivetrain import Drivetrain

FORK = multiprocessing.get_context("fork")


def wait_until(condition, timeout=5):
    """The seconds that it took."""
    start = time.monotonic()
    while not condition():
        assert time.monotonic() < start + timeout, f"still false after {timeout} s"
        time.sleep(0.002)
    return time.monotonic() - start


@contextmanager
def as_nobody():
    os.setegid(65534)
    os.seteuid(65534)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)


def refusal(pinout):
    """What `up` says before it starts ROS."""
    try:
        check_devices(Drivetrain((pinout.device,), {}))
    except MouseArmError as error:
        return str(error)
    return "It opened."
