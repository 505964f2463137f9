"""A slider for each joint, the pose that they make as a ghost, and Go."""

import math
from collections.abc import Callable
from typing import Any

import viser

from mouse_arm.kinematics.joint import Joint
from mouse_arm.panel.view.arm_model import CHOSEN, ArmModel
from mouse_arm.panel.view.arm_state import ArmState
from mouse_arm.panel.view.goal_thread import GoalThread
from mouse_arm.panel.view.inbox import Inbox, Notice
from mouse_arm.units import LENGTH


class JointsTab:
    def __init__(
        self,
        server: viser.ViserServer,
        inbox: Inbox,
        state: ArmState,
        urdf: str,
        goals: GoalThread | None,
    ) -> None:
        self._state = state
        self._ghost = ArmModel(server.scene, "/posed", urdf, CHOSEN)
        self._is_edited = False  # until then, the sliders follow the arm
        self._sliders: dict[Joint, Any] = {}
        self.on_edit: Callable[[], None] = lambda: None
        for joint in state.arm.joints:
            unit = joint.dimension
            lower, upper = (round(unit.from_si(limit), 2) for limit in joint.limits)
            upper = max(upper, lower + 0.01)
            start = min(max(0.0, lower), upper)
            label = f"{joint.name} ({unit.everyday})"
            slider = server.gui.add_slider(label, lower, upper, 0.01, start)
            inbox.on_edit(slider, self._on_edit)
            self._sliders[joint] = slider
        self._tool = Notice(server.gui)
        if goals:
            inbox.button("Go to these joints", lambda: self._go(goals), color="green")
        inbox.button("Follow the arm", self.rest, color="gray")

    def rest(self) -> None:
        self._is_edited = False
        self._ghost.hide()

    def follow(self, positions: dict[str, float]) -> None:
        if not self._is_edited:
            for joint, slider in self._sliders.items():
                value = round(joint.dimension.from_si(positions[joint.name]), 2)
                if (value := min(max(value, slider.min), slider.max)) != slider.value:
                    slider.value = value
            self._show_tool(positions)

    def _pose(self) -> dict[str, float]:
        return {
            joint.name: joint.clamp(slider.value * joint.dimension.units[joint.dimension.everyday])
            for joint, slider in self._sliders.items()
        }

    def _on_edit(self) -> None:
        self._is_edited = True
        self.on_edit()
        if all(map(math.isfinite, (pose := self._pose()).values())):
            self._ghost.show(pose)
            self._show_tool(pose)

    def _show_tool(self, pose: dict[str, float]) -> None:
        xyz = self._state.arm.fk(list(pose.values()))[:3, 3]
        self._tool.say(f"Tool at {', '.join(map(LENGTH.show, xyz))}")

    def _go(self, goals: GoalThread) -> None:
        pose = self._pose()
        goals.goal("Move", lambda robot: robot.move(pose))
