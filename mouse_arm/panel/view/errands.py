"""Goals and tasks, one at a time, on a thread that may wait for them."""

import threading
from collections.abc import Callable, Collection, Sequence

import rclpy

from mouse_arm.control.goal import Ending, Outcome, stop_message
from mouse_arm.errors import MouseArmError
from mouse_arm.panel.view.inbox import STALLED, Inbox
from mouse_arm.ros.clients.arm import TaskClient
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.tasks.plan import plan_task
from mouse_arm.tasks.runner import run_plan
from mouse_arm.tasks.steps import Step

_GRASPS = {None: "", True: " It holds something.", False: " It holds nothing."}


class Errands:
    def __init__(self, node: RigNode, inbox: Inbox) -> None:
        self._drivetrain = node.rig.require_drivetrain()
        self._inbox = inbox
        self._thread: threading.Thread | None = None
        self._interruption = ""
        self._stops_before = 0  # the client's count when the goal or the task was ordered
        self._node = rclpy.create_node("panel_tasks", start_parameter_services=False)
        self._client = TaskClient(self._node, self._check, simulated=False)

    def goal(self, doing: str, send: Callable[[TaskClient], Outcome]) -> None:
        def pursue() -> str:
            stops = self._client.stops
            if stops.count != self._stops_before:  # while the client was connecting
                raise MouseArmError(stop_message(stops.reason))
            outcome = send(self._client)
            if outcome.ending is not Ending.DONE:
                raise MouseArmError(outcome.message)
            return f"{doing}: done.{_GRASPS[outcome.holding]}"

        self._begin(doing, pursue)

    def task(self, name: str, steps: Sequence[Step], unreferenced: Collection[str]) -> None:
        def run() -> str:
            client = self._client
            plan = plan_task(steps, self._drivetrain, client.solve, client.sensed(), unreferenced)
            reports, label = run_plan(plan, client, self._stops_before), ""
            for number, planned in enumerate(plan, 1):
                label = planned.step.label or label
                self._inbox.notice.say(f"{name}, step {number} of {len(plan)}. {label}")
                if not (report := next(reports)).ok:
                    raise MouseArmError(f"{planned.step.place}: {report.outcome.message}")
            return f"{name}: done."

        self._begin(name, run)

    def close(self) -> None:
        self._interruption = "The panel is closing."
        if self._thread:
            self._thread.join()
        self._node.destroy_node()

    def _begin(self, doing: str, work: Callable[[], str]) -> None:
        if self._thread and self._thread.is_alive():
            raise MouseArmError("The arm is busy. Wait for it, or press Stop.")

        def attend() -> None:
            try:
                self._client.connect()
                self._inbox.notice.say(work())
            except MouseArmError as error:
                self._inbox.notice.say(str(error), is_problem=True)

        self._client.catch_up()
        self._stops_before = self._client.stops.count
        self._inbox.notice.say(f"{doing}…")
        self._thread = threading.Thread(target=attend, daemon=True)
        self._thread.start()

    def _check(self) -> None:
        if problem := self._interruption or (STALLED if self._inbox.has_stalled else ""):
            raise MouseArmError(problem)
