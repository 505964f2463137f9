"""The menu's commands. Each takes what was typed, and returns a message for the operator."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from mouse_arm.cli.text.run_progress import describe_step
from mouse_arm.control.goal import MotionError, Outcome
from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Joint
from mouse_arm.robot.api import Robot
from mouse_arm.robot.runner import StepReport
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.units import LENGTH, parse_answer

_VALUE = re.compile(r"\S+(?:\s+(?:[a-zµ]+)\b)?", re.IGNORECASE)  # with its unit, if that is apart
_GRASPS = {None: "", True: " It holds something.", False: " It is empty."}


class Commands:
    def __init__(self, robot: Robot, announce: Callable[[str], None]) -> None:
        """`announce` is called with a description of each motion as it begins."""
        self._robot = robot
        self._arm = robot.rig.require_arm()
        self._announce = announce

    def go(self, joint: Joint, answer: str) -> str:
        target = parse_answer(answer, joint.dimension)
        self._announce(f"{joint.name} to {joint.dimension.show(target, 2)}")
        return _done(self._robot.move({joint.name: target}))

    def step(self, joint: Joint, distance: float) -> str:
        self._announce(f"{joint.name} by {joint.dimension.show(distance, 2)}")
        return _done(self._robot.move_by({joint.name: distance}))

    def go_to_point(self, answer: str) -> str:
        values = _VALUE.findall(answer.replace(", ", " "))
        if len(values) != 3:
            raise InputError("Give x, y and z, with a space between them.")
        xyz = [parse_answer(value, LENGTH) for value in values]
        self._announce(f"the tool to {', '.join(map(LENGTH.show, xyz))}")
        return _done(self._robot.move_to(xyz))

    def home(self, answer: str) -> str:
        words, names = answer.replace(",", " ").split(), self._arm.names
        here = words[-1:] == ["here"] and "here" not in names
        joints = [word for word in words[: len(words) - here] if word != "all" or word in names]
        self._announce("homing")
        return _done(self._robot.home(joints, here=here))

    def grip(self, close: bool) -> str:
        self._announce("closing the gripper" if close else "opening the gripper")
        return _done(self._robot.grip("close" if close else "open"))

    def reset(self) -> str:
        self._robot.reset()
        return "Ready for a new goal."

    def run_task(self, answer: str) -> str:
        path = str(Path.home()) + answer[1:] if answer[:2] == "~/" else answer
        steps, current, warning = load_task(path, self._arm), "", ""

        def show(plan: Sequence[PlannedStep], reports: Sequence[StepReport]) -> None:
            nonlocal current, warning
            warning = (reports[-1].outcome.message if reports else "") or warning
            if (done := len(reports)) < len(plan) and (not reports or reports[-1].ok):
                current = f"{done + 1} of {len(plan)}"
                self._announce(f"step {current}: {describe_step(plan[done], self._arm)}")

        self._announce(f"checking {answer}")
        try:
            self._robot.run_steps(steps, show)
        except MotionError as error:
            return f"Step {current}: {error.outcome.message}"
        return f"Ran {answer}. {warning}".rstrip()


def _done(outcome: Outcome) -> str:
    return f"Done.{_GRASPS[outcome.holding]} {outcome.message}".rstrip()
