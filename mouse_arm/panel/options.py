"""The panel's options, which are checked before any node starts."""

import errno
import os
import socket
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from mouse_arm.errors import InputError, MouseArmError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8080


@dataclass(frozen=True)
class PanelOptions:
    port: int = DEFAULT_PORT  # 0: any that is free
    listen: str = LOOPBACK
    tasks: Path = Path()  # the folder of taught tasks
    demo: bool = False

    def parameters(self) -> dict[str, str | int | bool]:
        """These options as ROS parameters of the `panel` executable."""
        tasks = str(self.tasks.resolve())
        return {"port": self.port, "listen": self.listen, "tasks": tasks, "demo": self.demo}

    def check(self) -> None:
        self.open_socket().close()

    def open_socket(self) -> socket.socket:
        """Check the options and the libraries, and open the panel's listening socket."""
        if not (find_spec("viser") and find_spec("websockets")):
            raise MouseArmError(
                'The panel needs viser, which has no rosdep key: pip install "viser~=1.1.1". '
                "./run does that for you when it is given --panel."
            )
        if not os.path.isdir(self.tasks):  # noqa: PTH112 (Path.is_dir raises on a long name)
            raise InputError(f"{self.tasks}: is no folder. Name one for the panel's tasks.")
        if not 0 <= self.port <= 65535:
            raise InputError(f"The port is {self.port}. Give one up to 65535, or 0 for any.")
        family = socket.AF_INET6 if ":" in self.listen else socket.AF_INET
        try:
            socket.inet_pton(family, self.listen)
        except (OSError, ValueError):
            raise InputError(
                f'The panel cannot listen on "{self.listen}". Give an IP address of this machine, '
                "or 0.0.0.0 for all of them."
            ) from None
        try:
            return socket.create_server((self.listen, self.port), family=family)
        except OSError as error:
            what = "address" if error.errno == errno.EADDRNOTAVAIL else "port"
            raise MouseArmError(
                f"The panel cannot listen on {self.listen}, port {self.port}: "
                f"{os.strerror(error.errno or 0).lower()}. Choose another {what}."
            ) from None
