"""An arm, live, with the controls that drive it."""

import math
import time
from pathlib import Path

import numpy as np
import viser

from mouse_arm.kinematics.urdf.shapes import link_shapes
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.panel.diagnoses import Diagnoses
from mouse_arm.panel.view import props
from mouse_arm.panel.view.arm_model import ArmModel
from mouse_arm.panel.view.arm_state import ArmState
from mouse_arm.panel.view.goal_thread import GoalThread
from mouse_arm.panel.view.inbox import Inbox
from mouse_arm.panel.view.joints_tab import JointsTab
from mouse_arm.panel.view.plot import LivePlot
from mouse_arm.panel.view.server import add_floor, look_at
from mouse_arm.panel.view.target_tab import TargetTab
from mouse_arm.panel.view.teach_tab import TeachTab
from mouse_arm.ros.rig_node import RigNode

_CURTAIN = 3.0  # s from a browser's coming to the demo: loading the page can starve the nodes


class ArmView:
    def __init__(
        self, node: RigNode, server: viser.ViserServer, tasks: Path, drives: bool, demo: bool
    ) -> None:
        self._server, self._drivetrain = server, node.rig.require_drivetrain()
        self._state = state = ArmState(node)
        self._inbox = inbox = Inbox(server)
        self._goals = goals = GoalThread(node, inbox) if drives else None
        urdf = arm_urdf(state.arm, "arm")
        self._model = ArmModel(server.scene, "/arm", urdf)
        self._model.hide()
        size = self._set_stage(node, demo)
        self._diagnoses = Diagnoses(node) if demo else None  # until the demo has begun
        self._watched_from = math.inf
        if self._props:
            inbox.button("Pour a drink", self._pour)

        tabs = server.gui.add_tab_group()
        with tabs.add_tab("Joints"):
            self._joints = JointsTab(server, inbox, state, urdf, goals)
        with tabs.add_tab("Target"):
            self._target = TargetTab(node, server, inbox, state, urdf, goals, size)
        with tabs.add_tab("Teach"):
            bundled = [props.TASK] if self._props else []
            self._teach = TeachTab(server.gui, inbox, state, goals, tasks, bundled)
        # One green ghost at a time, so that it is plain where Go leads.
        self._joints.on_edit, self._target.on_edit = self._target.rest, self._joints.rest
        server.gui.add_divider()
        if goals:
            self._add_home_and_grip(goals)
        units = {joint.name: joint.dimension.everyday for joint in state.arm.joints}
        self._plot = LivePlot(server.gui, units)
        node.every(1.0, self._teach.look_for_tasks)

    def tick(self) -> None:
        self._inbox.deliver()
        self._target.tick()
        if not (positions := self._state.positions()):
            return
        arm = self._state.arm
        self._plot.add([joint.dimension.from_si(positions[joint.name]) for joint in arm.joints])
        with self._server.atomic():
            self._model.show(positions)
            if self._inbox.is_empty:  # else we might write over an edit
                calm = self._state.without_noise(positions)
                self._joints.follow(calm)
                self._target.follow(calm)
            if self._props:
                self._props.follow(arm.fk(list(positions.values())))
        self._begin_demo()

    def close(self) -> None:
        if self._goals:
            self._goals.close()

    def _set_stage(self, node: RigNode, demo: bool) -> float:
        """Returns the size of the workspace."""
        arm = self._state.arm
        foot = link_shapes(arm.chain)[0][1]
        floor = float(foot.pose[2, 3]) - foot.length / 2
        start = np.array([joint.clamp(0.0) for joint in arm.joints])
        reach = arm.fk(np.vstack([start, arm.chain.spread(512)]))[:, :3, 3]
        size = float(np.ptp(reach, axis=0).max()) or arm.chain.size
        add_floor(self._server, floor, 2.2 * max(float(np.abs(reach[:, :2]).max()), size / 2))
        self._props = props.Props(node, self._server.scene, floor) if demo else None
        body = [shape.pose[:3, 3] for link in link_shapes(arm.chain) for shape in link]
        facing = math.degrees(math.atan2(reach[0, 1], reach[0, 0]))
        if self._props:
            scene = np.vstack([self._props.places, body, [0, 0, 0.75]])
            look_at(self._server, scene, facing + 85, 20)
        else:
            look_at(self._server, np.vstack([reach, body]), facing - 50, 28)
        return size

    def _add_home_and_grip(self, goals: GoalThread) -> None:
        def home(here: bool) -> None:
            goals.goal("Home", lambda robot: robot.home(here=here))

        def grip(close: bool) -> None:
            goals.goal("Grip", lambda robot: robot.grip("close" if close else "open"))

        if self._drivetrain.gripper:
            actions = {"Close": lambda: grip(True), "Open": lambda: grip(False)}
            self._inbox.buttons("Gripper", actions)
        counted = {axis.name for axis in self._drivetrain.axes if not axis.sensor.absolute}
        if counted - {home.joint for home in self._drivetrain.homing}:
            self._inbox.buttons("Reference", {"Take this pose as zero": lambda: home(True)})
        elif counted:
            self._inbox.buttons("Reference", {"Home": lambda: home(False)})

    def _begin_demo(self) -> None:
        if not self._diagnoses:
            return
        if self._diagnoses.hardware != "sim" or not self._server.get_clients():
            self._watched_from = math.inf
        self._watched_from = min(self._watched_from, time.monotonic())
        if time.monotonic() > self._watched_from + _CURTAIN:
            self._diagnoses = None
            self._inbox.attempt(self._pour)

    def _pour(self) -> None:
        if self._goals and self._props:
            self._diagnoses = None
            self._teach.run(props.TASK, self._goals)
            self._props.put_back()
            self._joints.rest()
            self._target.rest()
            self._target.hide_handle()
