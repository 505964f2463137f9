"""The `panel` node: serves the page, and supervises the process of the 3D view."""

import secrets
import sys
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path

from mouse_arm.errors import MouseArmError
from mouse_arm.panel.access import Access
from mouse_arm.panel.options import DEFAULT_PORT, LOOPBACK, PanelOptions
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.ros.startup.processes import NodeProcesses, parameter_arguments


class Panel(RigNode):
    def __init__(self) -> None:
        super().__init__("panel")
        options = PanelOptions(
            self.setting("port", DEFAULT_PORT, "Of the page; 0 for any that is free", (0, 65535)),
            self.setting("listen", LOOPBACK, "The IP address; any other one asks for a token"),
            Path(self.setting("tasks", ".", "The folder of taught tasks")),
            self.setting("demo", False, "Pour a drink on the simulator when a browser comes"),
        )
        is_played = bool(self.setting("play", "", "A recording that stands in for the hardware"))
        drives = bool(self.rig.arm and self.rig.require_drivetrain().has_motors and not is_played)
        listener = options.open_socket()
        access = Access(options.listen)
        from mouse_arm.panel.controls import Controls  # only now is websockets known to be there
        from mouse_arm.panel.gate import Gate
        from mouse_arm.panel.readings import Readings

        view_socket = f"mouse_arm-panel-{secrets.token_hex(8)}"
        settings = {"socket": view_socket, "drives": drives, **options.parameters()}
        self._view = NodeProcesses()
        self._view.start("panel_view", self._view_arguments(settings))
        self._readings = Readings(self, drives)
        self._status = self._readings.now()
        controls = Controls(self) if drives else None
        self._gate = Gate(listener, access, f"\0{view_socket}", lambda: self._status, controls)
        self.every(0.1, self._tick)
        # Not through the logger, which would hand the token to the whole graph on /rosout.
        url = access.url(listener.getsockname()[1])
        print(f"The panel is at {url}", file=sys.stderr, flush=True)

    def close(self) -> None:
        self._gate.close()
        self._view.stop()

    def _view_arguments(self, settings: Mapping[str, object]) -> list[str]:
        arguments = ["-r", f"__ns:={self.get_namespace()}"]
        for flag, rule in pairwise(sys.argv):
            if flag in ("-r", "--remap") and not rule.startswith("__"):
                arguments += [flag, rule]
        return arguments + parameter_arguments(self.rig, settings)

    def _tick(self) -> None:
        self._view.check()
        if not self._gate.is_serving:
            raise MouseArmError("The web server has ended.")
        self._status = self._readings.now()


def create_nodes() -> Iterator[RigNode]:
    yield Panel()
