"""Starts viser with no TCP port, and sets up the camera and the floor for any rig."""

import asyncio
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import rich
import viser

from mouse_arm.errors import MouseArmError
from mouse_arm.kinematics.transforms import Array

BLUE, ORANGE, GREEN, RED = (24, 100, 171), (242, 133, 26), (47, 158, 68), (224, 49, 49)


class _Unshared(viser.ViserServer):
    def request_share_url(self, verbose: bool = True) -> None:
        """Disabled, since viser would open a tunnel from the internet."""


class _UnixOnlyLoop(asyncio.SelectorEventLoop):
    """An event loop that binds an abstract Unix socket when it is asked for a TCP port."""

    socket_name = ""
    listener: asyncio.Server | None = None

    async def create_server(self, protocol_factory: Any, *_address: Any, **_options: Any) -> Any:
        def without_keepalive() -> Any:
            connection = protocol_factory()
            connection.ping_interval = None  # a busy browser delays the gate's pongs
            return connection

        path = f"\0{self.socket_name}"
        self.listener = await self.create_unix_server(without_keepalive, path, start_serving=False)
        return self.listener


@contextmanager
def starting_viser(socket_name: str) -> Iterator[viser.ViserServer]:
    """Start viser on an abstract Unix socket, which accepts connections once this block ends.

    On a port, viser would accept any web page. It has no option for another socket, so it gets
    one through the process's event loop policy.
    """

    class Policy(asyncio.DefaultEventLoopPolicy):
        def new_event_loop(self) -> _UnixOnlyLoop:
            return loop

    loop = _UnixOnlyLoop()
    loop.socket_name = socket_name
    asyncio.set_event_loop_policy(Policy())
    rich.get_console().quiet = True  # viser would print an address that it does not have
    server = _Unshared("127.0.0.1", 0, label="Controls", verbose=False)
    asyncio.set_event_loop_policy(None)
    if loop.listener is None:
        server.stop()
        raise MouseArmError(f'viser {viser.__version__} cannot be guarded. Install "viser~=1.1.1".')
    server.gui.configure_theme(show_logo=False, show_share_button=False, brand_color=BLUE)
    server.gui.main_panel.dock_right()
    server.gui.main_panel.set_width(340)
    # Plain lights, which a computer with no graphics card can also draw.
    server.scene.configure_environment_map(None)
    server.scene.configure_default_lights(False, cast_shadow=False)
    server.scene.add_light_hemisphere(
        "/sky", ground_color=(150, 150, 160), intensity=1.7, position=(0, 0, 1)
    )
    server.scene.add_light_directional("/sun", intensity=1.6, position=(2, -1, 3))
    yield server
    asyncio.run_coroutine_threadsafe(loop.listener.start_serving(), loop).result()


def look_at(server: viser.ViserServer, points: Array, azimuth: float, elevation: float) -> None:
    """Aim the camera so that these points are in view. Angles are in degrees."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = float(np.linalg.norm(points - centre, axis=1).max())
    around, up = math.radians(azimuth), math.radians(elevation)
    back = np.array([math.cos(around), math.sin(around), math.tan(up)]) * math.cos(up)
    camera = server.initial_camera
    camera.fov = math.radians(35)
    camera.position = centre + 2.9 * radius * back
    camera.look_at = centre


def add_floor(server: viser.ViserServer, height: float, span: float) -> None:
    """Add a floor grid at `height`, at least `span` metres wide, with cells of a round size."""
    cell = 10.0 ** round(math.log10(span / 15))
    width = math.ceil(span / cell / 10) * cell * 10
    server.scene.add_grid(
        "/floor",
        width,
        width,
        cell_size=cell,
        section_size=5 * cell,
        cell_color=(222, 226, 230),
        section_color=(190, 196, 202),
        shadow_opacity=0,
        position=(0, 0, height),
    )
