"""`doctor`, `wiring` and `identify`, and `up` on devices that it cannot have."""

import ctypes
import json
import os
import subprocess
import sys
import time

import pytest
from pty_board import PtyBoard

from mouse_arm import load_rig
from mouse_arm.cli.commands.identify import with_paths
from mouse_arm.cli.workflows.doctor_ros import check_ros
from mouse_arm.files import share_folder
from mouse_arm.hardware.parallel_port.doctor import judge_polling
from mouse_arm.hardware.parallel_port.entry import PORT_INPUTS
from mouse_arm.rig.editing.edit import RigText

EXAMPLES = share_folder() / "config/examples"
TWO_MICE, ARDUINO = EXAMPLES / "two_mice.yaml", EXAMPLES / "cylindrical_arduino.yaml"


def with_first_path(rig, path, folder):
    rig = load_rig(rig)
    copy = folder / "rig.yaml"
    copy.write_text(with_paths(RigText.read(rig.path), {rig.drivetrain.devices[0].name: str(path)}))
    return copy


def pins(mouse_arm, rig):
    devices = json.loads(mouse_arm("wiring", rig, "--json").stdout)["devices"]
    rows = [row for device in devices for row in device["pins"]]
    by_pin = {row["pin"]: (row["direction"], row["part"], row["signal"]) for row in rows}
    assert len(by_pin) == len(rows)
    return by_pin


def test_wiring_lists_a_ports_pins_in_order_with_their_polarity(mouse_arm):
    table = pins(mouse_arm, "cylindrical")
    assert list(table) == sorted(table, key=int)
    assert len(table) == 15
    assert [int(pin) for pin, row in table.items() if row[0] == "in"] == list(PORT_INPUTS)
    assert table["1"] == ("out", "gripper", "relay, close when low")
    assert table["2"] == ("out", "waist", "relay, forward when high")
    assert table["11"] == ("in", "home", "switch, low when pressed")


def test_wiring_shows_the_pins_that_a_bus_or_a_shield_takes(mouse_arm):
    ball, ksr10 = pins(mouse_arm, "ball"), pins(mouse_arm, "ksr10")
    assert [ball[pin][2] for pin in ("D11", "D12", "D13")] == ["MOSI", "MISO", "SCLK"]
    assert ball["D10"] == ("out", "a", "adns6010, NCS")
    assert {"D4", "D7", "D8", "D12", "M1", "M2"} <= set(ksr10)


@pytest.mark.parametrize("command", ["wiring", "identify"])
def test_a_rig_without_wiring_is_refused(mouse_arm, tmp_path, command):
    (tmp_path / "bare.yaml").write_text(TWO_MICE.read_text().partition("\nwiring:")[0])
    done = mouse_arm(command, "bare.yaml")
    assert done.returncode == 2
    assert '"wiring"' in done.stderr


def test_identify_does_not_write_over_a_recording(mouse_arm, tmp_path):
    (tmp_path / "run.mcap").write_bytes(b"kept")
    done = mouse_arm("identify", TWO_MICE, "--out", "run.mcap")
    assert done.returncode == 2
    assert "would be lost" in done.stderr
    assert (tmp_path / "run.mcap").read_bytes() == b"kept"


def drop_root_override():
    for capability in (1, 2):  # CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH
        ctypes.CDLL(None).prctl(24, capability)  # PR_CAPBSET_DROP


@pytest.mark.parametrize(
    ("rig", "fault", "fix"),
    [
        ("cylindrical", "missing", "modprobe"),
        ("cylindrical", "forbidden", "usermod -aG"),
        ("cylindrical", "other", "USB printer cable"),
        (TWO_MICE, "missing", "mouse-arm identify"),
        (TWO_MICE, "forbidden", "usermod -aG"),
    ],
)
def test_up_ends_with_the_devices_name_and_the_fix(tmp_path, rig, fault, fix):
    device = tmp_path / "device"
    if fault != "missing":
        device.touch(mode=0 if fault == "forbidden" else 0o600)
    words = ["up", with_first_path(rig, device, tmp_path), "--hardware", "real"]
    up = subprocess.run(
        [sys.executable, "-m", "mouse_arm", *words],
        stderr=subprocess.PIPE,
        text=True,
        timeout=150,
        preexec_fn=drop_root_override,
    )
    said = up.stderr
    assert up.returncode == 1
    assert f'{device} ("' in said
    assert fix in said
    assert "simulated" not in said
    assert "Traceback" not in said


def test_doctor_reports_every_missing_device_and_still_checks_ros(graph, mouse_arm, tmp_path):
    rig = tmp_path / "rig.yaml"
    rig.write_text(with_paths(RigText.read(TWO_MICE), {"left": "nothing", "right": "rig.yaml"}))
    done = mouse_arm("doctor", rig, "--json")
    report = json.loads(done.stdout)
    checks = {check["subject"]: check for check in report["checks"]}
    assert (done.returncode, report["ok"]) == (1, False)
    statuses = [checks[name]["status"] for name in ("rig", "left", "right", "ROS")]
    assert statuses == ["ok", "failed", "failed", "ok"]
    assert "is not there" in checks["left"]["message"]
    assert "is no mouse" in checks["right"]["message"]


def test_doctor_passes_a_sound_board_and_moves_nothing(graph, mouse_arm, tmp_path):
    with PtyBoard(ARDUINO, tmp_path) as board:
        done = mouse_arm("doctor", board.rig)
        assert set(board.positions().values()) == {0.0}
    assert done.returncode == 0, done.stdout
    assert "has firmware version" in done.stdout


def test_doctor_gives_the_fix_for_a_broken_ros_set_up(graph, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "300")
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_nothing")
    domain, ros = check_ros()
    assert (domain.status, ros.status) == ("failed", "failed")
    assert "0 to 232" in domain.message
    assert "unset RMW_IMPLEMENTATION" in ros.message


@pytest.mark.parametrize(("gap", "status"), [(0.0012, "ok"), (0.0014, "failed")])
def test_polling_is_held_against_the_fastest_joint(gap, status):
    """At 30 mm/s, the sensor can step in one frame and again two frames, 1.33 ms, later."""
    finding = judge_polling(load_rig("cylindrical").drivetrain.pinouts()[0], 10_000, [gap])
    assert finding.status == status
    assert '"lift"' in finding.message


@pytest.mark.real_time
def test_identify_finds_two_sensors_on_each_others_pins(tmp_path):
    command = ["timeout", "-s", "KILL", "170", sys.executable, "-m", "mouse_arm", "identify"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with (
        PtyBoard(ARDUINO, tmp_path) as board,
        subprocess.Popen([*command, board.rig, "--json"], **pipes) as identify,
    ):
        for asked, moved in zip(
            ("waist", "lift", "reach", "wrist"), ("waist", "reach", "lift", "wrist"), strict=True
        ):
            assert f'"{asked}"' in identify.stderr.readline()
            until = board.plant.now + 0.5
            for effort in (1, 0):
                with board.lock:
                    board.plant.force(moved, effort)
                while board.plant.now < until:
                    time.sleep(0.01)
        found = json.loads(identify.stdout.read())["wired_as"]
    assert found == {"waist": "waist", "lift": "reach", "reach": "lift", "wrist": "wrist"}
    assert identify.returncode == 1


@pytest.mark.parametrize("newline", ["\n", "\r\n", " \t\n"])
def test_new_paths_leave_the_rest_of_a_rig_file_as_it_was(newline):
    text = TWO_MICE.read_text().replace("\n", newline)
    old = load_rig(TWO_MICE).drivetrain.devices[1].path
    new = with_paths(RigText(TWO_MICE, text), {"right": "/dev/a: b"})
    assert new == text.replace(os.fspath(old), "/dev/a: b")
