"""`identify` and the device checks of `doctor`, on the kernel's drivers."""

import os
import sys
import time
from dataclasses import asdict, replace
from pathlib import Path

from emulated.guest.acting import FORK
from emulated.guest.mice import LEFT, RIG, Mouse
from emulated.guest.port import PINOUT, high_pins, set_status

from mouse_arm import load_rig
from mouse_arm.cli.main import main
from mouse_arm.cli.text.output import progress
from mouse_arm.hardware import doctor
from mouse_arm.hardware.pinout import Bridge

progress.render_str("Rich loads its tables when first asked: …").cell_len  # noqa: B018


def converse(words, answers):
    """Run a command, and call the next of `answers` at each line that it says on standard error."""
    (said, say), (printed, print_to) = os.pipe(), os.pipe()

    def run():
        os.dup2(print_to, 1)
        os.dup2(say, 2)
        sys.argv = ["mouse-arm", *words]
        sys.exit(main())

    command = FORK.Process(target=run)
    command.start()
    os.close(say)
    os.close(print_to)
    lines, answers = [], iter(answers)
    with os.fdopen(said) as errors, os.fdopen(printed) as output:
        for line in errors:
            lines.append(line.strip())
            time.sleep(0.1)
            next(answers, lambda: None)()
        command.join()
        return {"code": command.exitcode, "said": lines, "printed": output.read()}


def identifying_mice():
    desk, one, two = (Mouse(Path(f"/dev/input/by-path/usb-0:{n}-event-mouse")) for n in "567")
    Path("/dev/input/by-path/usbv2-0:6-event-mouse").symlink_to(one.path.resolve())

    def push(*mice):
        return lambda: [mouse.move(-300, 40) for mouse in mice]

    words = ["identify", str(RIG), "--out", "/tmp/found.yaml"]
    seen = converse(words, [push(one, two), push(two), push(two), push(one)])
    assert seen["code"] == 0, seen
    found = load_rig("/tmp/found.yaml").drivetrain.devices
    yield "identify_mice", seen | {"paths": {it.name: str(it.path) for it in found}}
    for mouse in (desk, one, two):
        mouse.close()


def checking():
    doctor.LISTENING_TIME = 0.1  # polling is slow to emulate
    mouse = Mouse(LEFT.device.path)
    yield "doctor_mouse", [asdict(finding) for finding in doctor.check_device(LEFT)]
    mouse.close()
    set_status(0xF8)  # pin 11 low: the home switch is pressed
    lift = replace(PINOUT.motors["lift"], bridge=Bridge(4, 5))  # pin 4 is high after boot
    findings = doctor.check_device(replace(PINOUT, motors=PINOUT.motors | {"lift": lift}))
    yield "doctor_port", [asdict(finding) for finding in findings]
    yield "after_doctor", high_pins()


SCENES = (identifying_mice, checking)
