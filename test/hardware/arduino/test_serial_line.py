"""The driver behind the real pyserial, on ptys."""

import os
import threading
import time
import tty
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from pty_board import PtyBoard

from mouse_arm import load_rig
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.arduino import driver
from mouse_arm.hardware.arduino.frames import Kind, encode
from mouse_arm.hardware.arduino.serial_line import open_board
from mouse_arm.hardware.opening import open_devices
from mouse_arm.messages.lease import Lease

NOBODY = 65534

pytestmark = pytest.mark.real_time


@pytest.fixture
def board(tmp_path):
    with PtyBoard("gantry", tmp_path) as board:
        yield board


def open_at(path):
    pinout = load_rig("gantry").drivetrain.pinouts()[0]
    return open_board(replace(pinout, device=replace(pinout.device, path=path)))


def read_until(device, condition):
    deadline = time.monotonic() + 30
    while not condition(device.counts()):
        assert time.monotonic() < deadline, device.problem
        time.sleep(0.005)


@contextmanager
def pty_that_repeats(data):
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    done = threading.Event()

    def repeat():
        while not done.wait(0.02):
            os.write(ours, data)

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield Path(os.ttyname(theirs))
    finally:
        done.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


def test_an_unplugged_board_is_named_and_comes_back_stopped(board):
    with closing(open_devices(load_rig(board.rig).drivetrain)) as device:
        epoch = device.counts().epoch
        board.unplug()
        read_until(device, lambda _: "unplugged" in device.problem)
        device.command([Lease("lift", 1, 1, epoch, 1e9)])
        device.reset()
        assert device.take_changes()[-1].stop_reason == "the board was unplugged"
        board.replug()
        read_until(device, lambda counts: counts.epoch != epoch)
        outputs = device.take_changes()[-1]
        assert (outputs.epoch, outputs.stopped) == (device.counts().epoch, True)
        assert not board.driven()


def test_a_board_that_is_silent_for_2_s_after_opening_is_waited_for(board, monkeypatch):
    assert driver.OPENING_PATIENCE >= 3
    monkeypatch.setattr(driver, "OPENING_PATIENCE", 30)  # the board's clock waits for a busy host
    board.reset(boot_time=2.0)
    with closing(open_at(board.path)) as device:
        assert board.plant.now >= 2
        assert not device.take_changes()[-1].stopped


def test_a_board_that_an_earlier_host_left_running_is_set_up_afresh(board):
    with closing(open_at(board.path)) as device:
        epoch = device.counts().epoch
    with closing(open_at(board.path)) as device:
        assert device.counts().epoch != epoch
        assert not device.take_changes()[-1].stopped


def test_a_busy_port_is_refused(board):
    with closing(open_at(board.path)), pytest.raises(MouseArmError, match="board: it is busy"):
        open_at(board.path)


def test_a_missing_port_and_a_plain_file_are_refused(tmp_path):
    with pytest.raises(MouseArmError, match=r'ttyACM0: there is no such device. Plug "board" in'):
        open_at(tmp_path / "ttyACM0")
    (tmp_path / "file").touch()
    with pytest.raises(MouseArmError, match="file: it does not work as a serial port"):
        open_at(tmp_path / "file")


def test_a_forbidden_port_is_refused_with_the_group_to_join():
    pinout, user = load_rig("gantry").drivetrain.pinouts()[0], os.geteuid()
    with pty_that_repeats(b"") as path:
        path.chmod(0)
        os.seteuid(user or NOBODY)  # root may open anything
        try:
            with pytest.raises(MouseArmError, match=f"{path}: permission denied.*usermod -aG"):
                open_board(replace(pinout, device=replace(pinout.device, path=path)))
        finally:
            os.seteuid(user)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "does not answer"),
        (b"Hello, world\r\n", "another sketch, or ours for another speed than 115200 baud"),
        (encode(Kind.HELLO, b"\0", version=2), "has firmware version 2, and we need 1"),
    ],
)
def test_a_board_without_our_firmware_is_refused_with_the_fix(data, message, monkeypatch):
    monkeypatch.setattr(driver, "OPENING_PATIENCE", 1)
    with pty_that_repeats(data) as path, pytest.raises(MouseArmError, match=message) as refusal:
        open_at(path)
    assert "mouse-arm firmware" in str(refusal.value)


@pytest.mark.parametrize("fault", ["there is no such device", "it is busy"])
def test_up_ends_before_it_starts_a_node_and_never_simulates(mouse_arm, board, fault):
    with closing(open_at(board.path)):
        if fault != "it is busy":
            board.unplug()
        done = mouse_arm("up", board.rig, "--hardware", "real")
    assert (done.returncode, done.stdout) == (1, "")
    (message,) = done.stderr.splitlines()
    assert message.startswith(f"{board.path}: {fault}")
