"""`calibrate` for an arm, as a process that is answered line by line."""

import json
import math
import os
import re
import signal
import subprocess
import sys
import time

import pytest
from person import Person
from pty_board import PtyBoard

from mouse_arm import load_rig
from mouse_arm.sim.arm.as_built import as_built

RIG = load_rig("cylindrical")
SLIDE = """
arm:
  joints:
    - {name: slide, type: prismatic, limits: [0, 100 mm]}
wiring:
  devices:
    board: {type: arduino, path: /dev/ttyACM0}
  joints:
    slide:
      sensor: {type: xor, pin: A0}
      motor: {type: relays, forward: D2, reverse: D3, speed: 30 mm/s}
"""


def start(folder, *words, stdin=subprocess.PIPE):
    command = ["timeout", "-s", "KILL", "170", sys.executable, "-m", "mouse_arm", "calibrate"]
    return subprocess.Popen(
        [*command, *words, "--out", "new.yaml"],
        cwd=folder,
        stdin=stdin,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def converse(process, person, hear=lambda line: None):
    """An answer of None ends the input."""
    for line in process.stderr:
        hear(line)
        if not line.rstrip().endswith(("]", "there?", "mark?")):
            person.tell(line)
        elif (answer := person.ask(line)) is None:
            process.stdin.close()
        else:
            print(answer, file=process.stdin, flush=True)
    assert "Traceback" not in "".join(person.heard)


def rehearse(folder, *words, script=()):
    """The person knows only what the simulator prints."""
    joints = {joint.name: joint for joint in RIG.arm.joints}
    seen = {name: sum(joint.limits) / 2 for name, joint in joints.items()}

    def hear(line):
        if said := re.search(r"Simulator: (\w+) went from .* to (-?[\d.]+\d)", line):
            value = float(said[2])
            seen[said[1]] = math.radians(value) if joints[said[1]].revolute else value / 1000

    person = Person(RIG.arm, lambda: seen, marks=(0.4, 0.65), script=script)
    with start(folder, "cylindrical", *words) as process:
        converse(process, person, hear)
        printed = process.stdout.read()
    return process.returncode, printed, "".join(person.heard)


def test_a_rehearsal_writes_a_whole_rig_with_the_simulated_arms_values(tmp_path):
    code, printed, _ = rehearse(tmp_path, "--joint", "lift", "--json")
    report, true = json.loads(printed), as_built(RIG.drivetrain, 0).axes[1]
    assert (code, report["ok"], report["hardware"]) == (0, True, "sim")
    assert report["joints"]["lift"]["scale"] == pytest.approx(true.sensor.scale, rel=0.003)
    assert load_rig(tmp_path / "new.yaml").drivetrain.axes[1].motor.bridge == true.motor.bridge
    heading, *lines = (tmp_path / "new.yaml").read_text().splitlines()
    assert "rehearsal" in heading
    old = RIG.path.read_text().splitlines()
    changed = [
        index for index, pair in enumerate(zip(old, lines, strict=True)) if len(set(pair)) > 1
    ]
    assert changed == [old.index("    lift:") + line for line in (1, 2, 3)]


def test_joints_that_are_done_outlast_a_later_failure(tmp_path):
    script = [("to and fro", "no"), ("Move it about", None)]
    code, printed, said = rehearse(tmp_path, "--joint", "wrist", "waist", script=script)
    assert code == 1
    assert "simulated hardware" in printed
    assert "input ended" in said
    waist, *_, wrist = load_rig(tmp_path / "new.yaml").drivetrain.axes
    assert (waist == RIG.drivetrain.axes[0], wrist == RIG.drivetrain.axes[3]) == (True, False)


@pytest.fixture
def board(tmp_path):
    (tmp_path / "slide.yaml").write_text(SLIDE)
    with PtyBoard(tmp_path / "slide.yaml", tmp_path, start={"slide": 0.05}, speed=2) as board:
        yield board


@pytest.mark.real_time
def test_on_a_serial_line_it_finds_a_swapped_motor(board, tmp_path):
    board.plant.swapped.add("slide")
    script = [("Move by", ""), ("Move by", "20"), ("Move by", ""), ("to and fro", "no")]
    person = Person(load_rig(board.rig).arm, board.positions, script=script)
    with start(tmp_path, board.rig, "--hardware", "real") as process:
        converse(process, person)
    assert process.returncode == 0, person.heard
    slide = load_rig(tmp_path / "new.yaml").drivetrain.axes[0]
    assert (slide.motor.bridge.forward, slide.motor.bridge.reverse) == (3, 2)
    assert slide.sensor.scale == pytest.approx(0.0508e-3, rel=0.01)


@pytest.mark.real_time
def test_an_answer_typed_ahead_is_ignored_and_ctrl_c_stops_the_motor(board, tmp_path):
    def wait_until(condition):
        while not condition():
            assert process.poll() is None
            time.sleep(0.002)

    def answer(question, line):
        said = ""
        while not said.endswith(question):
            letter = process.stderr.read(1)
            assert letter, said
            said += letter
        position = board.positions()["slide"]
        os.write(keyboard, line)
        return position

    keyboard, terminal = os.openpty()
    os.write(keyboard, b"no\n")
    with start(tmp_path, board.rig, "--hardware", "real", stdin=terminal) as process:
        assert answer("[yes/no] ", b"y\n") == 0.05
        answer("again] ", b"+\n")
        answer("there? ", b"25\n")
        wait_until(board.driven)
        process.send_signal(signal.SIGINT)
        said = process.stderr.read()
    for end in (keyboard, terminal):
        os.close(end)
    assert (process.returncode, said.split()) == (1, ["Interrupted.", "Wrote", "nothing."])
    assert not board.driven()
    assert not (tmp_path / "new.yaml").exists()


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("rig.yaml --out ./rig.yaml", 2, "would be lost"),
        ("rig.yaml --out new.yaml --joint slid", 2, 'Did you mean "slide"?'),
        ("rig.yaml --out new.yaml --loops a.csv", 2, "without logs"),
        ("rig.yaml --out new.yaml --hardware real", 1, "nothing"),
    ],
)
def test_bad_arguments_change_nothing(mouse_arm, tmp_path, words, code, message):
    text = SLIDE.replace("/dev/ttyACM0", "nothing")
    (tmp_path / "rig.yaml").write_text(text)
    done = mouse_arm("calibrate", *words.split())
    assert (done.returncode, message in done.stderr) == (code, True), done.stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == [text]
