"""The menu's main loop, which turns keys into commands, and the arm's state into a view."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mouse_arm.cli.tui.actions import Commands
from mouse_arm.cli.tui.keyboard import PASTED, HoldDetector, Keyboard, Press
from mouse_arm.cli.tui.screen import GAUGE, Row, Screen, View
from mouse_arm.control.goal import MotionError
from mouse_arm.control.jobs.jogging import nudge_distance
from mouse_arm.errors import InputError
from mouse_arm.interrupts import Interrupted
from mouse_arm.kinematics.arm import Joint
from mouse_arm.rig.load import Rig
from mouse_arm.robot.api import Robot
from mouse_arm.robot.remote.arm import RosLink
from mouse_arm.units import LENGTH

STEPS = (0.1, 1.0, 10.0)  # mm or degrees
JOG_SPEED = 0.5  # of a PWM joint's full speed. One on relays has only that.

_ARROWS = {"left": -1, "right": 1}
_DRAW_PERIOD = 0.1  # s
_LONGEST_ANSWER = 300


@dataclass
class _Question:
    text: str
    then: Callable[[str], str]
    default: str = ""
    typed: str = ""


class Menu:
    def __init__(self, rig: Rig, link: RosLink, keyboard: Keyboard, screen: Screen) -> None:
        self._rig = rig
        self._axes = rig.require_drivetrain().axes
        self._link = link
        self._check_nodes = link.on_tick
        self._keyboard = keyboard
        self._screen = screen
        self._commands = Commands(Robot(rig, link), self._announce)
        self._keys: deque[str] = deque()
        self._holds = HoldDetector()
        self._is_nudging = False
        self._chosen, self._step = 0, 1
        self._question: _Question | None = None
        self._message = ""
        self._drawn_at = 0.0
        self.doing = ""  # the command that is under way

    def run(self) -> None:
        """Ends only by raising, and with `Interrupted` when the operator leaves."""
        self._link.on_tick = self._on_tick
        while True:
            self._link.wait(math.inf, until=lambda: self._keys)
            key = self._keys.popleft()
            if self._question:
                self._type(self._question, key)
            else:
                self._obey(key)

    def _on_tick(self) -> None:
        """While a command is under way, other keys than stop and quit are dropped, not queued."""
        self._check_nodes()
        self._keys.extend(self._keyboard.read())
        while self.doing and self._keys:
            key = self._keys.popleft()
            if key.lower() in (" ", "q") or (self._is_nudging and key in _ARROWS):
                self._obey(key)
        if time.monotonic() > self._drawn_at + _DRAW_PERIOD:
            self._screen.show(self._view())
            self._drawn_at = time.monotonic()

    def _obey(self, key: str) -> None:
        commands, joint = self._commands, self._axes[self._chosen].joint
        unit = joint.dimension.everyday
        match key.lower():
            case " ":
                self._link.request_stop()
            case "q":
                raise Interrupted
            case "up" | "down":
                self._chosen = (self._chosen + (1 if key == "down" else -1)) % len(self._axes)
            case "[" | "]":
                self._step = min(max(self._step + (1 if key == "]" else -1), 0), len(STEPS) - 1)
            case "left" | "right":
                self._arrow(key)
            case "-" | "+" | "=":
                distance = STEPS[self._step] * joint.dimension.units[unit]
                self._do(partial(commands.step, joint, -distance if key == "-" else distance))
            case "o" | "c":
                self._do(partial(commands.grip, key.lower() == "c"))
            case "r":
                self._do(commands.reset)
            case "g":
                self._ask(f"Move {joint.name} to, in {unit}", partial(commands.go, joint))
            case "x":
                self._ask("Move the tool to x y z, in mm", commands.go_to_point)
            case "h":
                self._ask('Home which joints? End with "here" to move none', commands.home, "all")
            case "t":
                self._ask("Run which task? A file, or a bundled task", commands.run_task)

    def _arrow(self, key: str) -> None:
        """A tap nudges the joint. A held key jogs it, and preempts the nudge that it began with."""
        axis, sign = self._axes[self._chosen], _ARROWS[key]
        press = self._holds.classify(key, time.monotonic())
        if press is Press.HELD:
            self._link.jog(axis.name, sign * JOG_SPEED * axis.require_motor().speed)
            self._message = ""
        elif press is Press.TAP and not self._is_nudging:
            self._is_nudging = True
            self._do(partial(self._commands.step, axis.joint, sign * nudge_distance(axis)))
            self._is_nudging = False

    def _ask(self, text: str, then: Callable[[str], str], default: str = "") -> None:
        text += f" [{default}]" if default else ""
        self._question, self._message = _Question(text, then, default), ""

    def _type(self, question: _Question, key: str) -> None:
        if key == " " and not question.typed:
            self._question = None
            self._link.request_stop()
        elif key in ("escape", "enter"):
            self._question = None
            if key == "enter" and (answer := question.typed.strip() or question.default):
                self._do(partial(question.then, answer))
        elif key == "backspace":
            question.typed = question.typed[:-1]
        elif len(key) == 1 or key.startswith(PASTED):
            question.typed = (question.typed + key.removeprefix(PASTED))[:_LONGEST_ANSWER]

    def _do(self, command: Callable[[], str]) -> None:
        self.doing, self._message = "a moment", ""
        try:
            self._message = command()
        except (InputError, MotionError) as error:
            self._message = str(error)
        self.doing = ""

    def _announce(self, doing: str) -> None:
        self.doing = doing

    def _view(self) -> View:
        link, arm, question = self._link, self._rig.require_arm(), self._question
        if link.is_silent:
            state = "No joint states arrive. These positions are old."
        elif link.outputs.stopped:
            state = f"STOPPED: {link.outputs.stop_reason}. Press r to reset."
        else:
            state = f"Busy: {self.doing}" if self.doing else "Ready"
        tool = arm.fk([link.positions[name] for name in arm.names])[:3, 3]
        troubles = link.client.troubles
        troubles.pop("stop latch", None)
        return View(
            rig=self._rig.name,
            is_simulated=link.client.hardware == "sim",
            state=state,
            is_alarm=link.is_silent or link.outputs.stopped,
            rows=tuple(map(self._row, arm.joints)),
            chosen=self._chosen,
            tool=", ".join(map(LENGTH.show, tool)),
            step=f"{STEPS[self._step]:g} {arm.joints[self._chosen].dimension.everyday}",
            troubles=tuple(f"{part}: {words}" for part, words in troubles.items()),
            message=self._message,
            question=f"{question.text}: {question.typed}" if question else "",
        )

    def _row(self, joint: Joint) -> Row:
        position, (lower, upper) = self._link.positions[joint.name], joint.limits
        share = (joint.clamp(position) - lower) / (upper - lower)
        motors = (it for it in self._link.outputs.motors if it.motor == joint.name)
        driven = "".join("forward" * it.forward + "reverse" * it.reverse for it in motors)
        show = joint.dimension.show
        limits = show(lower), show(upper)
        return Row(joint.name, show(position, 2), round(share * (GAUGE - 1)), limits, driven)
