"""A target to drag or type, each branch that reaches it as a ghost, and Go."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import viser
from mouse_arm_interfaces.srv import SolveIK
from transforms3d.euler import euler2quat, quat2euler

from mouse_arm.errors import InputError
from mouse_arm.kinematics.transforms import rpy_from_pose
from mouse_arm.panel.view.arm_model import CHOSEN, OTHER, ArmModel
from mouse_arm.panel.view.arm_state import ArmState
from mouse_arm.panel.view.goal_thread import GoalThread
from mouse_arm.panel.view.inbox import Inbox, Notice
from mouse_arm.ros.convert.ik import ik_request
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.units import LENGTH

_WHOLE_POSE = "whole pose"
_MODES = {  # what is fixed, and the angles that this needs
    "position": (),
    "position and elevation": ("elevation",),
    _WHOLE_POSE: ("roll", "pitch", "yaw"),
}
_PATIENCE = 5.0  # s
_HINT = "Drag the arrows, or type a target."
_NONE = "none"


class TargetTab:
    def __init__(
        self,
        node: RigNode,
        server: viser.ViserServer,
        inbox: Inbox,
        state: ArmState,
        urdf: str,
        goals: GoalThread | None,
        size: float,
    ) -> None:
        self._scene, self._state, self._urdf = server.scene, state, urdf
        self._solver = node.create_client(SolveIK, "solve_ik")
        self._is_edited = False  # until then, the target follows the tool
        self._is_due = False
        self.on_edit: Callable[[], None] = lambda: None
        self._asked: tuple[Any, float] | None = None
        self._solutions: dict[str, dict[str, float]] = {}
        self._chosen = ArmModel(server.scene, "/chosen", urdf, CHOSEN)
        self._others: list[ArmModel] = []

        gui = server.gui
        self._handle = server.scene.add_transform_controls(
            "/target", size / 7, disable_rotations=True, depth_test=False
        )
        self._mode = gui.add_dropdown("Fix the", list(_MODES))
        self._place: list[Any] = [gui.add_number(f"{axis} (mm)", 0.0, step=0.01) for axis in "xyz"]
        self._angles: dict[str, Any] = {
            name: gui.add_number(f"{name} (deg)", 0.0, step=0.01, visible=False)
            for name in ("elevation", "roll", "pitch", "yaw")
        }
        self._answer = Notice(gui)
        self._branch: Any = gui.add_dropdown("Branch", [_NONE], visible=False)
        for field in (self._mode, *self._place, *self._angles.values()):
            inbox.on_edit(field, self._on_typed)
        inbox.on_edit(self._handle, self._on_dragged)
        inbox.on_edit(self._branch, self._show_branches)
        if goals:
            inbox.button("Go to the target", lambda: self._go(goals), color="green")
        inbox.button("Follow the tool", self.rest, color="gray")
        self.rest()

    def rest(self) -> None:
        self._is_edited = self._is_due = False
        self._take([])
        self._answer.say(_HINT)
        self._handle.visible = True

    def hide_handle(self) -> None:
        self._handle.visible = False

    def follow(self, positions: dict[str, float]) -> None:
        if not self._is_edited:
            pose = self._state.arm.fk(list(positions.values()))
            self._fill(pose[:3, 3], rpy_from_pose(pose))
            self._place_handle()

    def tick(self) -> None:
        """One question at a time, and only an answer about the present target counts."""
        if self._asked:
            future, asked_at = self._asked
            if future.done():
                self._asked = None
                if self._is_edited and not self._is_due:
                    self._show_answer(future.result())
            elif time.monotonic() - asked_at > _PATIENCE:
                self._solver.remove_pending_request(future)
                self._asked, self._is_due = None, self._is_edited
                self._answer.say("ik_solver does not answer.", is_problem=True)
        if self._is_due and not self._asked:
            self._asked = self._solver.call_async(self._request()), time.monotonic()
            self._is_due = False

    def _fill(self, xyz: Any, rpy: Any) -> None:
        roll, pitch, yaw = rpy
        elevation = math.asin(math.cos(roll) * math.cos(pitch))
        values = [*map(LENGTH.from_si, xyz), *map(math.degrees, (elevation, roll, pitch, yaw))]
        for field, value in zip([*self._place, *self._angles.values()], values, strict=True):
            if (rounded := round(float(value), 2) + 0.0) != field.value:
                field.value = rounded

    def _xyz(self) -> list[float]:
        return [field.value * LENGTH.units["mm"] for field in self._place]

    def _rpy(self) -> list[float]:
        return [math.radians(self._angles[name].value) for name in ("roll", "pitch", "yaw")]

    def _place_handle(self) -> None:
        is_whole = self._mode.value == _WHOLE_POSE
        self._handle.disable_rotations = not is_whole
        self._handle.position = np.array(self._xyz())
        self._handle.wxyz = euler2quat(*self._rpy()) if is_whole else (1.0, 0.0, 0.0, 0.0)

    def _on_typed(self) -> None:
        for name, field in self._angles.items():
            field.visible = name in _MODES[self._mode.value]
        self._place_handle()
        self._handle.visible = self._is_edited = self._is_due = True
        self.on_edit()

    def _on_dragged(self) -> None:
        elevation = self._angles["elevation"].value
        turns = not self._handle.disable_rotations
        self._fill(self._handle.position, quat2euler(self._handle.wxyz) if turns else self._rpy())
        self._angles["elevation"].value = elevation
        self._is_edited = self._is_due = True
        self.on_edit()

    def _request(self) -> SolveIK.Request:
        if self._mode.value == _WHOLE_POSE:
            return ik_request(self._xyz(), rpy=self._rpy())
        if "elevation" in _MODES[self._mode.value]:
            return ik_request(self._xyz(), pitch=math.radians(self._angles["elevation"].value))
        return ik_request(self._xyz())

    def _show_answer(self, answer: SolveIK.Response) -> None:
        self._take([dict(zip(it.name, it.position, strict=True)) for it in answer.solutions])
        if count := len(answer.solutions):
            self._answer.say("1 branch." if count == 1 else f"{count} branches, nearest first.")
        else:
            self._answer.say(answer.message, is_problem=True)

    def _take(self, solutions: list[dict[str, float]]) -> None:
        joints = self._state.arm.joints
        self._solutions = {
            f"{number}: {', '.join(j.dimension.show(q[j.name], 0) for j in joints)}": q
            for number, q in enumerate(solutions, 1)
            if list(q) == list(self._state.arm.names)
        }
        self._branch.options = list(self._solutions) or [_NONE]
        self._branch.value = self._branch.options[0]
        self._branch.visible = bool(self._solutions)
        self._show_branches()

    def _show_branches(self) -> None:
        others = dict(self._solutions)
        if chosen := others.pop(self._branch.value, None):
            self._chosen.show(chosen)
        else:
            self._chosen.hide()
        while len(self._others) < len(others):
            name = f"/branch{len(self._others)}"
            self._others.append(ArmModel(self._scene, name, self._urdf, OTHER))
        for ghost, solution in zip(self._others, others.values(), strict=False):
            ghost.show(solution)
        for ghost in self._others[len(others) :]:
            ghost.hide()

    def _go(self, goals: GoalThread) -> None:
        if self._is_due or self._asked:
            raise InputError("This target is not solved yet. Press Go once its ghost is there.")
        if not (solution := self._solutions.get(self._branch.value)):
            raise InputError("No branch reaches this target." if self._is_edited else _HINT)
        goals.goal("Move", lambda robot: robot.move(solution))
