"""What the menu's questions do once they are answered. Each returns what to tell the operator."""

import re
from collections.abc import Callable
from pathlib import Path

from mouse_arm.cli.text.run_progress import describe_step
from mouse_arm.control.goal import Ending, Outcome
from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Joint
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.ros.clients.operator import OperatorClient
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.runner import run_plan
from mouse_arm.tasks.steps import MoveTo
from mouse_arm.units import LENGTH, parse_answer

_VALUE = re.compile(r"\S+(?:\s+(?:[a-zµ]+)\b)?", re.IGNORECASE)  # with its unit, if that is apart
_GRASPS = {None: "", True: " It holds something.", False: " It is empty."}


class Commands:
    def __init__(
        self, drivetrain: Drivetrain, client: OperatorClient, doing: Callable[[str], None]
    ) -> None:
        """`doing` is told of what is under way."""
        self._drivetrain = drivetrain
        self._client = client
        self._doing = doing

    def go(self, joint: Joint, answer: str) -> str:
        target = parse_answer(answer, joint.dimension)
        self._doing(f"{joint.name} to {joint.dimension.show(target, 2)}")
        return _result(self._client.move({joint.name: target}))

    def step(self, joint: Joint, distance: float) -> str:
        self._doing(f"{joint.name} by {joint.dimension.show(distance, 2)}")
        return _result(self._client.move_by({joint.name: distance}))

    def go_to_point(self, answer: str) -> str:
        values = _VALUE.findall(answer.replace(", ", " "))
        if len(values) != 3:
            raise InputError("Give x, y and z, with a space between them.")
        x, y, z = (parse_answer(value, LENGTH) for value in values)
        arm = self._drivetrain.arm
        seed = [joint.clamp(self._client.positions[joint.name]) for joint in arm.joints]
        solution = local_solver(arm)(MoveTo((x, y, z)), seed)
        self._doing(f"the tool to {', '.join(map(LENGTH.show, (x, y, z)))}")
        return _result(self._client.move(dict(zip(arm.names, solution, strict=True))))

    def home(self, answer: str) -> str:
        words = answer.replace(",", " ").split()
        names = self._drivetrain.arm.names
        here = words[-1:] == ["here"] and "here" not in names
        joints = [word for word in words[: len(words) - here] if word != "all" or word in names]
        self._doing("homing")
        return _result(self._client.home(joints, here))

    def grip(self, close: bool) -> str:
        self._doing("closing the gripper" if close else "opening the gripper")
        return _result(self._client.grip(close))

    def reset(self) -> str:
        return self._client.reset()

    def run_task(self, answer: str) -> str:
        client, arm, stops = self._client, self._drivetrain.arm, self._client.stops.count
        steps = load_task(str(Path.home()) + answer[1:] if answer[:2] == "~/" else answer, arm)
        self._doing(f"checking {answer}")
        plan = plan_task(
            steps, self._drivetrain, local_solver(arm), client.sensed(), client.unreferenced()
        )
        reports = run_plan(plan, client, stops)
        for number, planned in enumerate(plan, 1):
            self._doing(f"step {number} of {len(plan)}: {describe_step(planned, arm)}")
            client.attend()
            if not (report := next(reports)).ok:
                return f"Step {number} of {len(plan)}: {report.outcome.message}"
        return f"Ran {answer}."


def _result(outcome: Outcome) -> str:
    return f"Done.{_GRASPS[outcome.holding]}" if outcome.ending is Ending.DONE else outcome.message
