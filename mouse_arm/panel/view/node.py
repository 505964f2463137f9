"""The `panel_view` node: the 3D view, started by `panel` and reached only through it."""

import os
from collections.abc import Iterator
from pathlib import Path

from mouse_arm.panel.view.arm_view import ArmView
from mouse_arm.panel.view.server import starting_viser
from mouse_arm.panel.view.surface_view import BallView, PlaneView
from mouse_arm.ros.rig_node import RigNode

_PERIOD = 1 / 20  # s


class PanelView(RigNode):
    def __init__(self) -> None:
        super().__init__("panel_view")
        tasks = Path(self.setting("tasks", ".", "The folder of taught tasks"))
        demo = self.setting("demo", False, "Pour a drink on the simulator when a browser comes")
        drives = self.setting("drives", False, "Whether there are motors to command")
        socket_name = self.setting("socket", "", "On which panel reaches viser")
        self._view: ArmView | BallView | PlaneView
        with starting_viser(socket_name) as self._server:
            if self.rig.arm:
                self._view = ArmView(self, self._server, tasks, drives, demo)
            else:
                self._view = (BallView if self.rig.ball else PlaneView)(self, self._server)
        self.every(_PERIOD, self._view.tick)

    def close(self) -> None:
        self._view.close()
        self._server.stop()


def create_nodes() -> Iterator[RigNode]:
    os.nice(2)  # on a small computer, the nodes that drive the arm come first
    yield PanelView()
