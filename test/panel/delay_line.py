"""A relay that can hold back what the panel sends, and let it through bit by bit."""

import math
import socket
import threading
import time
from collections import deque
from contextlib import suppress


class DelayLine:
    def __init__(self, port):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self._held = deque()
        self._until = math.inf
        self._lock = threading.Lock()
        _in_background(self._accept, port)

    def let_through(self, until):
        """All that the panel had sent by this `time.monotonic`, and nothing later."""
        with self._lock:
            self._until = until
            self._send_due()

    def _send_due(self):
        while self._held and self._held[0][0] <= self._until:
            _, browser, data = self._held.popleft()
            with suppress(OSError):
                browser.sendall(data)

    def _accept(self, port):
        while True:
            browser, _ = self._listener.accept()
            panel = socket.create_connection(("127.0.0.1", port))
            _in_background(self._to_panel, browser, panel)
            _in_background(self._to_browser, panel, browser)

    def _to_panel(self, browser, panel):
        while data := browser.recv(1 << 16):
            panel.sendall(data)

    def _to_browser(self, panel, browser):
        while data := panel.recv(1 << 16):
            with self._lock:
                self._held.append((time.monotonic(), browser, data))
                self._send_due()


def _in_background(work, *arguments):
    def run():
        with suppress(OSError):
            work(*arguments)

    threading.Thread(target=run, daemon=True).start()
