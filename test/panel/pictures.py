"""Makes the panel's pictures, from the simulator in Chromium. In the checkout, after `./run test`:

PYTHONPATH=test ./run exec python -m panel.pictures docs/images demo scara ball

"demo" gives demo.gif, and a bundled rig's name gives panel-NAME.png.
"""

import io
import json
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from panel.browser import chromium, open_panel, served
from panel.delay_line import DelayLine
from PIL import Image
from websockets.sync.client import connect

from mouse_arm import load_rig
from mouse_arm.ros.startup.domain import private_domain

LAPTOP = 1366, 700
FILM = 1080, 730
FRAMES = 120
FRAME_TIME = 100  # ms


def screenshot(page):
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def picture(browser, name, path):
    arm = load_rig(name).arm
    with private_domain(), served("up", name, folder=path.parent) as panel:
        page, view = open_panel(browser, panel.url, *LAPTOP)
        if arm:
            lower, upper = np.transpose([joint.limits for joint in arm.joints])
            xyz = arm.fk(lower + 0.72 * (upper - lower))[:3, 3]
            view.get_by_role("tab", name="Target").click()
            for axis, value in zip("xyz", xyz, strict=True):
                view.get_by_label(f"{axis} (mm)").fill(f"{1000 * value:.0f}")
        page.wait_for_timeout(4000 if arm else 14000)
        screenshot(page).save(path, optimize=True)
        page.close()


def watch_demo(url, line):
    """Holds the line from the arm's first move. Returns when that was, and when its last ended."""
    began = moved = math.inf
    with connect(f"{url.replace('http', 'ws')}controls") as controls:
        while time.monotonic() < moved + 3:
            state = json.loads(controls.recv(60))["state"]
            if state["level"] == "error":
                sys.exit(f"The demo did not finish. {state['text']}")
            if state["text"] == "Moving":
                moved = time.monotonic()
                began = min(began, moved)
                line.let_through(began)
    return began, moved + 1


def film(browser, path):
    """The page is shown the run afterwards, since drawing in software cannot keep up with it."""
    with served("demo", folder=path.parent) as panel, ThreadPoolExecutor() as pool:
        line = DelayLine(urlsplit(panel.url).port)
        watching = pool.submit(watch_demo, panel.url, line)
        page, view = open_panel(browser, f"{line.url}?sharpness=1", *FILM)
        page.evaluate("showLost = () => {}")
        began, ended = watching.result()
    frames = []
    for moment in np.linspace(began + 0.3, ended, FRAMES):
        line.let_through(moment)
        page.wait_for_timeout(700)
        frames.append(screenshot(page))
    view.get_by_text("pour: done.").wait_for()
    page.close()
    # One palette for all, so that only what moves is stored.
    sample = Image.fromarray(np.vstack(frames[::10]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=FRAME_TIME, loop=0)
    speed = (ended - began) / (FRAMES * FRAME_TIME / 1000)
    print(f"{path}: plays at {speed:.1f} times the speed")


def main(folder, *names):
    with chromium() as browser:
        for name in names:
            if name == "demo":
                film(browser, Path(folder) / "demo.gif")
            else:
                picture(browser, name, Path(folder) / f"panel-{name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
