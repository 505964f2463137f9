"""A type of device is one class and one line in a table, and costs nothing until it is opened."""

import subprocess
import sys

from mouse_arm.files import package_parent

WITH_A_NEW_TYPE = """
import sys
from dataclasses import dataclass

from mouse_arm.hardware import device_types
from mouse_arm.hardware.entry import DeviceEntry
from mouse_arm.hardware.pin_header import Use
from mouse_arm.parsing.keys import Key
from mouse_arm.parsing.values import Integer

@dataclass(frozen=True)
class Gpio(DeviceEntry):
    bank: int = 0
    TYPE, NOUN = "gpio", "a GPIO bank"
    KEYS = (Key("bank", Integer(0, 3), "Which bank.", bank),)
    USES = {Use.INPUT: range(4), Use.OUTPUT: range(4, 8)}

device_types.DEVICE_TYPES += (Gpio,)

from mouse_arm.cli.main import main
sys.exit(main())
"""
RIG = """
arm: {joints: [{name: lift, type: prismatic, limits: [0, 0.4]}]}
wiring:
  devices: {chip: {type: gpio, path: /dev/gpiochip0, bank: 2}}
  joints:
    lift:
      sensor: {type: quadrature, a: 0, b: 1}
      motor: {type: relays, forward: 4, reverse: 5, speed: 30 mm/s}
"""


def python(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=package_parent(), timeout=60)


def test_a_new_type_is_read_checked_and_simulated_with_no_other_change(tmp_path):
    rig, task = tmp_path / "rig.yaml", tmp_path / "task.yaml"
    rig.write_text(RIG)
    task.write_text("steps: [{move: {lift: 5 mm}}]")
    assert "chip: gpio at /dev/gpiochip0" in python(WITH_A_NEW_TYPE, "wiring", rig).stdout
    done = python(WITH_A_NEW_TYPE, "run", rig, task, "--direct")
    assert done.returncode == 0, done.stderr
    rig.write_text(RIG.replace("forward: 4", "forward: 3"))
    assert "pin 3 is no output of a GPIO bank" in python(WITH_A_NEW_TYPE, "wiring", rig).stderr


def test_loading_a_rig_imports_no_driver():
    program = "import sys, mouse_arm; mouse_arm.load_rig('ksr10'); print(*sys.modules)"
    modules = python(program).stdout.split()
    assert "mouse_arm.hardware.arduino.entry" in modules
    assert not {"serial", "evdev", "parallel"} & set(modules)
    assert not [name for name in modules if name.endswith(".driver")]
