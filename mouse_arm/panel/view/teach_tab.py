"""Teaching a task pose by pose, saving it, and running it or a saved one."""

from contextlib import suppress
from functools import partial
from html import escape
from pathlib import Path

import viser

from mouse_arm.errors import InputError
from mouse_arm.panel.taught import TaughtTask, saved_tasks
from mouse_arm.panel.view.arm_state import ArmState
from mouse_arm.panel.view.goal_thread import GoalThread
from mouse_arm.panel.view.inbox import Inbox
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.steps import Grip, Wait

_TAUGHT = "the steps above"


class TeachTab:
    def __init__(
        self,
        gui: viser.GuiApi,
        inbox: Inbox,
        state: ArmState,
        goals: GoalThread | None,
        folder: Path,
        bundled: list[str],
    ) -> None:
        self._inbox, self._state, self._folder = inbox, state, folder
        self._task = TaughtTask(state.arm)
        self._bundled = {name: name for name in bundled}
        self._tasks: dict[str, Path | str] = {}
        self._changed_at: int | None = None

        inbox.button("Add this pose", self._add_pose)
        more = {"close": Grip(True), "open": Grip(False)} if state.drivetrain.gripper else {}
        actions: dict[str, Grip | Wait] = {**more, "wait 1 s": Wait(1.0)}
        inbox.buttons("Add", {name: partial(self._add, it) for name, it in actions.items()})
        self._list = gui.add_html("")
        inbox.buttons("Remove", {"last step": partial(self._cut, -1), "all": partial(self._cut, 0)})
        self._name = gui.add_text("Name", "taught", hint=f"Saved in {folder}")
        inbox.button("Save", self._save)
        self._choice = gui.add_dropdown("Task", [_TAUGHT], visible=bool(goals))
        if goals:
            inbox.button("Run the task", lambda: self.run(self._choice.value, goals), color="green")
        self.look_for_tasks()
        self._show()

    def look_for_tasks(self) -> None:
        """Cheap, unless the folder has changed."""
        with suppress(OSError):
            if (changed_at := self._folder.stat().st_mtime_ns) != self._changed_at:
                self._changed_at = changed_at
                self._tasks = {**self._bundled, **saved_tasks(self._folder)}
                self._choice.options = [_TAUGHT, *self._tasks]

    def run(self, name: str, goals: GoalThread) -> None:
        if name in self._tasks:
            steps = load_task(self._tasks[name], self._state.arm)
        else:
            name, steps = "Taught task", self._task.steps()
        goals.task(name, steps)

    def _add_pose(self) -> None:
        if unreferenced := self._state.unreferenced():
            raise InputError(f'"{unreferenced[0]}" is unreferenced. Home the arm, then teach it.')
        self._task.add_pose(self._state.require_positions())
        self._show()

    def _add(self, action: Grip | Wait) -> None:
        self._task.actions.append(action)
        self._show()

    def _cut(self, start: int) -> None:
        del self._task.actions[start:]
        self._show()

    def _save(self) -> None:
        self._inbox.notice.say(f"Saved {self._task.save(self._folder, self._name.value)}")

    def _show(self) -> None:
        items = "".join(f"<li>{escape(line)}</li>" for line in self._task.lines())
        # The reversed column keeps a long list scrolled to its end.
        self._list.content = (
            '<div style="display:flex;flex-direction:column-reverse;max-height:9em;overflow:auto;'
            'margin:0 .75em .6em;font-size:.75em">'
            f'<ol style="margin:0;padding-left:2em">{items or "No steps yet."}</ol></div>'
        )
