"""Runs the panel's goals and tasks one at a time, on a thread that may block."""

import threading
from collections.abc import Callable, Sequence

import rclpy

from mouse_arm.control.goal import Outcome, stop_message
from mouse_arm.errors import MouseArmError
from mouse_arm.panel.view.inbox import STALLED, Inbox
from mouse_arm.robot.api import Robot
from mouse_arm.robot.remote.arm import RosLink
from mouse_arm.robot.runner import StepReport
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.tasks.plan import PlannedStep
from mouse_arm.tasks.steps import Step

_GRASPS = {None: "", True: " It holds something.", False: " It holds nothing."}


class GoalThread:
    def __init__(self, node: RigNode, inbox: Inbox) -> None:
        self._inbox = inbox
        self._thread: threading.Thread | None = None
        self._interruption = ""
        self._node = rclpy.create_node("panel_tasks", start_parameter_services=False)
        self._link = RosLink(node.rig, self._node)
        self._link.on_tick = self._check
        self._robot = Robot(node.rig, self._link)

    def goal(self, doing: str, send: Callable[[Robot], Outcome]) -> None:
        def run() -> str:
            outcome = send(self._robot)
            return f"{_GRASPS[outcome.holding]} {outcome.message}".rstrip()

        self._begin(doing, run)

    def task(self, name: str, steps: Sequence[Step]) -> None:
        warning = ""

        def show(plan: Sequence[PlannedStep], reports: Sequence[StepReport]) -> None:
            nonlocal warning
            warning = (reports[-1].outcome.message if reports else "") or warning
            if (number := len(reports) + 1) <= len(plan):
                label = next(filter(None, (it.step.label for it in reversed(plan[:number]))), "")
                self._inbox.notice.say(f"{name}, step {number} of {len(plan)}. {label}")

        def run() -> str:
            self._robot.run_steps(steps, show)
            return f" {warning}".rstrip()

        self._begin(name, run)

    def close(self) -> None:
        self._interruption = "The panel is closing."
        if self._thread:
            self._thread.join()
        self._node.destroy_node()

    def _begin(self, doing: str, work: Callable[[], str]) -> None:
        """`work` returns a remark for the message that says it is done."""
        if self._thread and self._thread.is_alive():
            raise MouseArmError("The arm is busy. Wait for it, or press Stop.")
        link = self._link
        link.client.catch_up()
        stops_before = link.stops.count

        def connect_and_work() -> None:
            try:
                link.connect()
                link.refresh()
                if link.stops.count != stops_before:
                    raise MouseArmError(stop_message(link.stops.reason))
                self._inbox.notice.say(f"{doing}: done.{work()}")
            except MouseArmError as error:
                self._inbox.notice.say(str(error), is_problem=True)

        self._inbox.notice.say(f"{doing}…")
        self._thread = threading.Thread(target=connect_and_work, daemon=True)
        self._thread.start()

    def _check(self) -> None:
        if problem := self._interruption or (STALLED if self._inbox.has_stalled else ""):
            raise MouseArmError(problem)
