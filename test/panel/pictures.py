"""Makes the panel's pictures, from the simulator in Chromium. In the checkout, after `./run test`:

PYTHONPATH=test ./run exec python -m panel.pictures docs/images demo scara ball

"demo" gives demo.gif, and a bundled rig's name gives panel-NAME.png.
"""

import io
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from panel.browser import chromium, open_panel, served
from PIL import Image

from mouse_arm import load_rig
from mouse_arm.nodes.domain import private_domain

LAPTOP = 1366, 700
FILM = 1000, 640
FRAMES = 150
FRAME_TIME = 90  # ms


@contextmanager
def panel_of(browser, size, *words):
    with (
        private_domain(),
        tempfile.TemporaryDirectory() as folder,
        served(*words, folder=folder) as panel,
    ):
        page, view = open_panel(browser, panel.url, *size)
        yield page, view
        page.close()


def screenshot(page):
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def picture(browser, name, path):
    arm = load_rig(name).arm
    with panel_of(browser, LAPTOP, "up", name) as (page, view):
        if arm:
            lower, upper = np.transpose([joint.limits for joint in arm.joints])
            xyz = arm.fk(lower + 0.72 * (upper - lower))[:3, 3]
            view.get_by_role("tab", name="Target").click()
            for axis, value in zip("xyz", xyz, strict=True):
                view.get_by_label(f"{axis} (mm)").fill(f"{1000 * value:.0f}")
        page.wait_for_timeout(4000 if arm else 14000)
        screenshot(page).save(path, optimize=True)


def film(browser, path):
    shots = {}
    with panel_of(browser, FILM, "demo") as (page, view):
        notice = view.get_by_role("status").first
        view.get_by_text("pour, step").wait_for()
        while (said := notice.inner_text()).startswith("pour, step"):
            shots[time.monotonic()] = screenshot(page)
            page.wait_for_timeout(200)
        if said != "pour: done.":
            sys.exit(f"The demo did not finish: {said}")
    times = np.array(list(shots))
    evenly = np.linspace(times[0], times[-1], FRAMES)
    frames = [shots[times[np.abs(times - at).argmin()]] for at in evenly]
    # One palette for all, so that only what moves is stored.
    sample = Image.fromarray(np.vstack(frames[::10]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=FRAME_TIME, loop=0)
    speed = (times[-1] - times[0]) / (FRAMES * FRAME_TIME / 1000)
    print(f"{path}: from {len(shots)} screenshots, at {speed:.1f} times the speed")


def main(folder, *names):
    with chromium() as browser:
        for name in names:
            if name == "demo":
                film(browser, Path(folder) / "demo.gif")
            else:
                picture(browser, name, Path(folder) / f"panel-{name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
