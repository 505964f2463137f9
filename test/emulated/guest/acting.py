"""Waiting, and acting as another process or another user."""

import multiprocessing
import os
import time
from contextlib import contextmanager

from mouse_arm.devices.opening import open_device
from mouse_arm.errors import MouseArmError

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


def refusal(harness):
    try:
        open_device(harness).close()
    except MouseArmError as error:
        return str(error)
    return "It opened."
