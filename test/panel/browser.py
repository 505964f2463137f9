"""A real Chromium, and a real `mouse-arm ... --panel` for it to open."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 90  # s

_OPTIONS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]
_PACED_FRAMES = """
window.requestAnimationFrame = draw => setTimeout(() => draw(performance.now()), %d);
window.cancelAnimationFrame = clearTimeout.bind(window);
"""


@contextmanager
def chromium():
    """Under `nice`: drawing in software must not starve the simulated arm's nodes."""
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        starter = Path(folder) / "chromium"
        # As root it would raise its own priority again.
        humbly = "setpriv --bounding-set -sys_nice" if os.geteuid() == 0 else ""
        command = f"exec timeout -s KILL 1200 nice -n 5 {humbly} {shlex.quote(CHROMIUM)}"
        # Where Linux shares the processor among sessions, only the session's niceness counts.
        session = "echo 5 2>/dev/null >/proc/self/autogroup"  # Playwright gives it its own
        starter.write_text(f'#!/bin/sh\n{session}\n{command} "$@"\n')
        starter.chmod(0o700)
        browser = playwright.chromium.launch(executable_path=starter, args=_OPTIONS)
        try:
            yield browser
        finally:
            browser.close()


def open_panel(browser, url, width, height, frame_rate=None):
    """The page, once its 3D view is there, and that view.

    Without a `frame_rate`, drawing in software takes all the processor time that it can get.
    """
    page = browser.new_page(viewport={"width": width, "height": height})
    if frame_rate:
        page.add_init_script(_PACED_FRAMES % (1000 / frame_rate))
    page.set_default_timeout(PATIENCE * 1000)
    page.asked_for, page.errors = [], []
    page.on("request", lambda request: page.asked_for.append(request.url))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.goto(url)
    view = page.frame_locator("#view")
    view.locator(".uplot").wait_for()
    # viser warns of drawing in software. On a slow machine that may have gone by itself.
    warnings = view.locator(".mantine-Notification-closeButton")
    warnings.evaluate_all("buttons => buttons.forEach(button => button.click())")
    return page, view


class Served:
    def __init__(self, process, log):
        self.process, self.log = process, log
        deadline = time.monotonic() + PATIENCE
        while not (found := re.search(r"The panel is at (\S+)\n", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        self.url = found[1]


@contextmanager
def served(*words, folder):
    """Runs the command in a folder, on a free port, and ends it with Ctrl-C."""
    command = [sys.executable, "-m", "mouse_arm", *map(str, words), "--panel", "--port", "0"]
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(
            ["timeout", "--foreground", "-s", "KILL", "900", *command],
            cwd=folder,
            stdout=log,
            stderr=log,
        )
        try:
            yield Served(process, Path(log.name))
        finally:
            process.send_signal(signal.SIGINT)
            code, said = process.wait(30), Path(log.name).read_text()
            print(said, file=sys.stderr)
        assert code == 0 and "Traceback" not in said, said
