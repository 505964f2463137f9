"""The panel's web server, which is also the only proxy to viser."""

import asyncio
import json
import logging
import re
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from importlib.util import find_spec
from pathlib import Path

from websockets.asyncio.client import ClientConnection, unix_connect
from websockets.asyncio.connection import Connection
from websockets.asyncio.server import ServerConnection, serve
from websockets.datastructures import Headers
from websockets.exceptions import WebSocketException
from websockets.http11 import Request, Response

from mouse_arm.panel.access import Access, Forbidden
from mouse_arm.panel.controls import Controls
from mouse_arm.panel.readings import Json

_PERIOD = 0.05  # s
_PACE = 0.002  # s between two messages of one browser: a flood waits in its own socket
_RECEIVE_BUFFER = 4096  # bytes, so that no one read keeps us long
_LARGEST_REQUEST = 1 << 16  # bytes
_HEADERS = {
    "Cache-Control": "no-store",
    "Connection": "close",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    # No other page may frame ours, and ours may reach nothing but us.
    "Content-Security-Policy": (
        "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'self'"
    ),
}
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_ESCAPE_KEY = b"""<script>
addEventListener("keydown", (it) => it.key === "Escape" && parent.postMessage("stop", "/"), true);
</script>"""
# Other queries would have viser's page take its content from wherever a link says.
_VIEW_QUERY = re.compile(r"(fixedDpr=[0-9.]+)?")


class Gate:
    """Serves the page and its WebSockets from a thread of its own, until `close`."""

    def __init__(
        self,
        listener: socket.socket,
        access: Access,
        view_socket: str,
        readings: Callable[[], Json],
        controls: Controls | None,
    ) -> None:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER)
        self._access = access
        self._view_socket = view_socket
        self._readings = readings
        self._controls = controls
        self._files = _read_files()
        self._closing = False
        serving = self._serve(listener)
        self._thread = threading.Thread(target=asyncio.run, args=[serving], daemon=True)
        self._thread.start()

    @property
    def is_serving(self) -> bool:
        return self._thread.is_alive()

    def close(self) -> None:
        self._closing = True
        self._thread.join(1.0)

    async def _serve(self, listener: socket.socket) -> None:
        quiet = logging.Logger("panel", logging.CRITICAL)  # it would log each broken connection
        async with serve(
            self._serve_websocket,
            sock=listener,
            process_request=self._process_request,
            select_subprotocol=lambda _, offered: offered[0] if offered else None,
            compression=None,
            max_size=_LARGEST_REQUEST,
            ping_timeout=None,  # a page that is busy must keep its line to Stop
            close_timeout=0.2,
            logger=quiet,
        ):
            while not self._closing:
                if self._controls:
                    self._controls.tick()
                await asyncio.sleep(_PERIOD)

    def _process_request(self, _: ServerConnection, request: Request) -> Response | None:
        """Answer an HTTP request, or return None to accept a WebSocket upgrade."""
        (target, _mark, query), headers = request.path.partition("?"), request.headers
        try:
            path = self._access.admit(target, headers.get_all("Host"), headers.get_all("Origin"))
        except Forbidden as refusal:
            return _response(HTTPStatus.FORBIDDEN, str(refusal).encode())
        if "Upgrade" in headers:
            return None
        if not path:
            return _response(HTTPStatus.FOUND, b"", Location=f"{target}/")
        if path not in self._files or (path == "/view/" and not _VIEW_QUERY.fullmatch(query)):
            return _response(HTTPStatus.NOT_FOUND, b"The panel has no such page.")
        response = _response(HTTPStatus.OK, *self._files[path])
        if path == "/view/":  # Chromium then gives it a process of its own, apart from Stop's
            response.headers["Document-Isolation-Policy"] = "isolate-and-credentialless"
        return response

    async def _serve_websocket(self, browser: ServerConnection) -> None:
        with suppress(WebSocketException, OSError):
            if browser.request and browser.request.path.endswith("/controls"):
                await self._serve_controls(browser)
            else:
                await self._serve_view(browser)

    async def _serve_controls(self, browser: ServerConnection) -> None:
        sending = asyncio.create_task(self._send_status(browser))
        try:
            async for text in browser:
                with suppress(ValueError, RecursionError):
                    if self._controls:
                        self._controls.handle(browser, json.loads(text))
                await asyncio.sleep(_PACE)
        finally:
            sending.cancel()
            if self._controls:
                self._controls.jogs.pop(browser, None)

    async def _send_status(self, browser: ServerConnection) -> None:
        with suppress(WebSocketException):
            while True:
                status = {"time": time.monotonic(), **self._readings()}
                if controls := self._controls:
                    status |= {"jogs": list(controls.joints), "speeds": controls.has_speeds}
                    if problem := controls.problem:
                        status["state"] = {"level": "error", "text": problem}
                await browser.send(json.dumps(status))
                await asyncio.sleep(_PERIOD)

    async def _serve_view(self, browser: ServerConnection) -> None:
        if view := await self._connect_view(browser):
            async with view:
                both_ways = _forward(browser, view, _PACE), _forward(view, browser, 0)
                await asyncio.gather(*both_ways)

    async def _connect_view(self, browser: ServerConnection) -> ClientConnection | None:
        """Connect to viser, retrying while it starts. None if the browser leaves first."""
        while browser.close_code is None:
            with suppress(ConnectionRefusedError):
                return await unix_connect(
                    self._view_socket,
                    subprotocols=[browser.subprotocol] if browser.subprotocol else None,
                    compression=None,
                    max_size=None,
                    open_timeout=None,
                    ping_interval=None,
                    close_timeout=0.2,
                )
            await asyncio.sleep(0.1)
        return None


async def _forward(source: Connection, sink: Connection, pause: float) -> None:
    with suppress(WebSocketException):
        async for message in source:
            await sink.send(message)
            await asyncio.sleep(pause)
    await sink.close()


def _read_files() -> dict[str, tuple[bytes, str]]:
    viser = find_spec("viser")
    assert viser and viser.origin
    page = Path(__file__).with_name("page")
    files = {
        "/": page / "index.html",
        "/page.css": page / "page.css",
        "/page.js": page / "page.js",
        "/view/": Path(viser.origin).with_name("client") / "build/index.html",
    }
    return {
        path: (file.read_bytes() + (_ESCAPE_KEY if path == "/view/" else b""), _TYPES[file.suffix])
        for path, file in files.items()
    }


def _response(status: HTTPStatus, body: bytes, kind: str = "text/plain", **more: str) -> Response:
    content = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body))}
    return Response(status, status.phrase, Headers(_HEADERS | content | more), body)
