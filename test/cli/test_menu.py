"""The menu on a pseudo-terminal, read through a terminal emulator, driving the real nodes."""

import re
import sys
import termios
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
pexpect = pytest.importorskip("pexpect")
pyte = pytest.importorskip("pyte")

from mouse_arm_interfaces.msg import Outputs
from std_srvs.srv import Trigger

from mouse_arm import load_rig
from mouse_arm.cli.tui.keyboard import HoldDetector, KeyDecoder, Press
from mouse_arm.ros.convert.core import OUTPUTS_QOS

DOWN, RIGHT = "\x1b[B", "\x1b[C"


class Terminal:
    """The `sleep` outlasts the menu, as a shell would, so the terminal can be examined."""

    def __init__(self, folder, words):
        script = 'trap : INT; read go; "$@"; echo "exit code $?"; exec sleep 300'
        command = ["-c", script, "sh", sys.executable, "-m", "mouse_arm", "menu", *words]
        self.child = pexpect.spawn("bash", command, cwd=folder, dimensions=(24, 80))
        self.child.delaybeforesend = None
        self.screen = pyte.Screen(80, 24)
        self.output = b""
        self._stream = pyte.ByteStream(self.screen)
        self.first_mode = self.mode
        self.press("\n")

    @property
    def mode(self):
        return termios.tcgetattr(self.child.child_fd)

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def press(self, keys):
        self.child.send(keys)

    def wait_for(self, condition, holding=""):
        """For a pattern on the screen, or until a function is true. `holding` repeats a key."""
        check = condition if callable(condition) else lambda: re.search(condition, self.text)
        deadline = time.monotonic() + 60
        while not check():
            assert time.monotonic() < deadline, f"{condition} never came:\n{self.text}"
            self.press(holding)
            with suppress(pexpect.TIMEOUT):
                while True:
                    data = self.child.read_nonblocking(65536, timeout=0.03)
                    self.output += data
                    self._stream.feed(data)

    def do(self, keys):
        """Give a command, and wait until it is done."""
        self.press("g\x1b\x1b[A\x1b[B")  # opening a question clears the last message
        self.wait_for(lambda: "Done." not in self.text)
        self.press(keys)
        self.wait_for("Done.")

    def position(self, joint):
        return float(re.search(rf"^. {joint} +(-?[\d.]+)", self.text, re.MULTILINE)[1])


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for variable in ("COLUMNS", "LINES"):
        monkeypatch.delenv(variable, raising=False)

    @contextmanager
    def open_menu(*words, until="Ready"):
        opened = Terminal(tmp_path, words)
        try:
            opened.wait_for(until)
            yield opened
        finally:
            opened.child.close(force=True)
            assert b"Traceback" not in opened.output

    return open_menu


@pytest.mark.real_time
def test_it_drives_the_arm_and_ctrl_c_leaves_the_terminal_sane(terminal, tmp_path):
    label = "[bold]up\\e[2J"
    steps = f'[{{move_by: {{reach: 15 mm}}, label: "{label}"}}, {{wait: 0.5 s, label: "{label}"}}]'
    (tmp_path / "task.yaml").write_text(f"steps: {steps}")
    with terminal("cylindrical") as menu:
        assert "simulated hardware" in menu.text
        nodes = psutil.Process(menu.child.pid).children(recursive=True)

        menu.do("g2\r")  # degrees, as on the screen
        assert menu.position("waist") == pytest.approx(2, abs=0.04)
        menu.do(DOWN + "+")
        assert menu.position("lift") == pytest.approx(1, abs=0.06)
        menu.wait_for(lambda: menu.position("lift") > 8, holding=RIGHT)
        menu.wait_for(lambda: "forward" not in menu.text)
        assert menu.position("lift") < 100
        menu.do("x72.5 54 cm -120\r")
        tool = re.search(r"tool at (.*) mm, (.*) mm, (.*) mm", menu.text).groups()
        assert list(map(float, tool)) == pytest.approx([72.5, 540, -120], abs=0.5)
        menu.press("g900\r")
        menu.wait_for("431.8 mm.*\n(.*\n)*.*lift.*limit")
        menu.press("t" + "x" * 90 + "\r")
        menu.wait_for("no bundled task")  # a long message is folded, not cut
        menu.do("hlift here\r")
        assert menu.position("lift") == 0
        menu.do("c")

        reach = menu.position("reach")
        menu.press("ttask.yaml\r")
        menu.wait_for("Ran task.yaml")
        assert menu.position("reach") == pytest.approx(reach + 15, abs=0.11)
        assert b"[bold]up [2J" in menu.output

        menu.press("g400\r")
        menu.wait_for("lift.*forward")
        menu.press("\x1a\x13 ")  # Ctrl-Z and Ctrl-S do not keep the stop from being heard
        menu.wait_for("STOPPED(.*\n)*.*Call reset")
        assert "forward" not in menu.text
        assert menu.position("lift") < 300
        menu.press("r")
        menu.wait_for("Ready for a new goal")

        menu.press("g400\r")
        menu.wait_for("lift.*forward")
        assert menu.mode != menu.first_mode
        menu.child.sendintr()
        menu.wait_for(lambda: b"exit code" in menu.output)
        assert b"exit code 0" in menu.output
        assert b"The arm is stopped." in menu.output
        assert menu.mode == menu.first_mode
        for mode, final in ((b"1049", b"l"), (b"2004", b"l"), (b"25", b"h")):
            assert re.findall(rb"\x1b\[\?%s([hl])" % mode, menu.output)[-1] == final
        assert not any(node.is_running() for node in nodes)


def test_attached_it_never_resumes_a_task_and_a_lost_link_stops_the_arm(terminal, graph, tmp_path):
    (tmp_path / "task.yaml").write_text("steps: [{wait: 50 s}, {move: {lift: 9 mm}}]")
    outputs = graph.listen(Outputs, "left/outputs", OUTPUTS_QOS)
    nodes = graph.start("cylindrical", namespace="left")
    graph.wait_until(lambda: outputs)
    (tmp_path / "other.yaml").write_bytes(load_rig("cylindrical").path.read_bytes())
    with terminal("other.yaml", "--attach", "left", until="exit code 2") as menu:
        assert "running is cylindrical" in menu.text
    with terminal("cylindrical", "--attach", "left") as menu:
        menu.press("ttask.yaml\r")
        menu.wait_for("step 1 of 2")
        graph.call(Trigger, "left/stop")
        graph.call(Trigger, "left/reset")
        menu.wait_for("Ready(.*\n)*Step 1 of 2: Stopped: the stop service was called")

        menu.press(DOWN + "g400\r")
        graph.wait_until(lambda: outputs[-1].motors[1].forward)
        (process,) = psutil.Process(menu.child.pid).children()
        menu.child.close(force=True)  # as when SSH drops
        graph.wait_until(lambda: outputs[-1].stopped)
        assert outputs[-1].stop_reason == "the stop service was called"
        graph.wait_until(lambda: not process.is_running() or process.status() == "zombie")
        nodes.check()


@pytest.mark.real_time
def test_a_tap_turns_a_fast_joint_by_a_degree_at_most_and_a_held_key_jogs_it(terminal):
    with terminal("articulated") as menu:
        menu.do(RIGHT)
        assert 0 < menu.position("waist") <= 1
        menu.wait_for(lambda: menu.position("waist") > 90, holding=RIGHT)


@pytest.mark.parametrize(
    "times",
    [[0], [0, 0.14, 0.28, 0.42, 0.56], [0, 0, 0], [0, 0.08]],
    ids=["one", "quick", "bunched by the link", "double"],
)
def test_taps_are_not_taken_for_a_held_key(times):
    detector = HoldDetector()
    presses = [detector.classify("right", time) for time in times]
    assert presses[0] is Press.TAP
    assert Press.HELD not in presses


@pytest.mark.parametrize("rate", [10, 25, 60])
def test_a_key_that_repeats_is_held_until_it_pauses_or_another_comes(rate):
    detector = HoldDetector()
    times = [0, *(0.5 + repeat / rate for repeat in range(rate + 1))]
    presses = {time: detector.classify("right", time) for time in times}
    assert {press for time, press in presses.items() if time > 0.69} == {Press.HELD}
    assert detector.classify("left", 1.52) is detector.classify("left", 2) is Press.TAP


def test_without_a_terminal_it_says_so(mouse_arm):
    done = mouse_arm("menu", "cylindrical")
    assert done.returncode == 2
    assert "ssh -t" in done.stderr


@pytest.mark.parametrize(
    ("pieces", "keys"),
    [
        ([b"\x1b", b"[", b"C"], ["right"]),  # split by a slow link
        ([b"\x1bOD\x1b"], ["left", "escape"]),
        ([b"\x1b[1;5C\x1b[3~\x1bOQ\x1b[[C\x1bc"], []),  # their last letters are no commands
        ([b"\x1b "], ["escape", " "]),
        ([b"\x1b[200~go 9\n", b"c\x1b[201~q"], ["pasted:go 9c", "q"]),
        ([b"\xc2", b"\xb0\xff\x7f\r"], ["°", "backspace", "enter"]),
    ],
)
def test_keys_are_decoded_whole(pieces, keys):
    decoder = KeyDecoder()
    found = [key for piece in pieces for key in decoder.feed(piece, 0.0)]
    assert found + decoder.feed(b"", 5.0) == keys
