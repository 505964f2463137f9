"""The `firmware` command, and the same sketch under the Arduino IDE's own builder."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from firmware.desk import Desk, one_of_each
from firmware.emulator import PACKAGES, flash_image
from tools import require

from mouse_arm.files import share_folder
from mouse_arm.hardware.arduino.toolchain import sketch_folder

ARDUINO = Path("/usr/share/arduino")


def check_it_runs(intel_hex, baud):
    desk = Desk("emulated", one_of_each(baud), flash=flash_image(intel_hex.read_bytes())).open()
    desk.lease("ab", 1, 1, cutoff=2)
    desk.run(0.01)
    desk.turn("ab", 3, interval=0.01)
    assert [supply for _, _, supply in desk.trace] == [1, 0]
    assert desk.firmware.baud == pytest.approx(baud, rel=0.025)


def test_the_command_builds_for_the_rigs_baud_rate_and_prints_the_upload(mouse_arm, tmp_path):
    require(shutil.which("avr-g++"), PACKAGES)
    text = (share_folder() / "config/gantry.yaml").read_text()
    (tmp_path / "rig.yaml").write_text(text.replace("ttyACM0}", "ttyUSB3, baud: 250000}"))
    done = mouse_arm("firmware", "rig.yaml", "--out", "my builds/new", "--json")
    (board,) = json.loads(done.stdout)["boards"]
    assert board["upload"] == (
        "avrdude -p atmega328p -c arduino -b 115200 -D -P /dev/ttyUSB3 "
        "-U 'flash:w:my builds/new/mouse_arm_250000.hex:i'"
    )
    check_it_runs(tmp_path / board["hex"], 250000)


def test_without_the_compiler_it_names_the_packages(mouse_arm, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = mouse_arm("firmware", "gantry", "--out", "out")
    assert (done.returncode, list(tmp_path.iterdir())) == (1, [])
    assert "sudo apt install gcc-avr avr-libc" in done.stderr


def test_a_rig_without_a_board_is_refused(mouse_arm):
    done = mouse_arm("firmware", "cylindrical", "--out", "out")
    assert done.returncode == 2
    assert "has no Arduino" in done.stderr


def test_the_arduino_builder_makes_a_working_firmware_of_the_sketch(tmp_path):
    has_core = (ARDUINO / "hardware/arduino/avr").is_dir()
    require(shutil.which("arduino-builder") and has_core, "arduino-builder arduino-core-avr")
    command = [
        *("arduino-builder", "-compile", "-fqbn", "arduino:avr:uno", "-build-path", tmp_path),
        *("-hardware", ARDUINO / "hardware", "-hardware", "/usr/share/arduino-builder"),
        *("-tools", "/usr/bin", "-warnings", "all"),
        # Debian's copy of the Arduino core does not compile without this.
        "-prefs=compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__",
        sketch_folder() / "firmware.ino",
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=150)
    assert done.returncode == 0, done.stderr
    assert not [line for line in done.stderr.splitlines() if "warning" in line and "sketch" in line]
    check_it_runs(tmp_path / "firmware.ino.hex", 115200)
