"""The two_mice rig on the kernel's evdev, with mice that uinput makes."""

import os
import select
import signal
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from emulated.guest.acting import FORK, as_nobody, refusal, wait_until
from evdev import InputDevice, UInput, ecodes

from mouse_arm import load_rig
from mouse_arm.hardware.opening import open_device, open_devices

RIG = Path(__file__).parents[3] / "config/examples/two_mice.yaml"
WIRING = load_rig(RIG).drivetrain
LEFT, RIGHT = WIRING.pinouts()


class Mouse:
    """Plugged in at `path`, which is a link as udev would make it."""

    def __init__(self, path, axes=(ecodes.REL_X, ecodes.REL_Y, ecodes.REL_WHEEL)):
        self.path = path
        self._device = UInput({ecodes.EV_REL: axes, ecodes.EV_KEY: [ecodes.BTN_LEFT]})
        path.parent.mkdir(exist_ok=True)
        path.symlink_to(self._device.device.path)

    def move(self, x, y):
        self._device.write(ecodes.EV_REL, ecodes.REL_X, x)
        self._device.write(ecodes.EV_REL, ecodes.REL_Y, y)
        self._device.syn()

    def close(self):
        self.path.unlink()
        self._device.close()


def reading():
    left, right = Mouse(LEFT.device.path), Mouse(RIGHT.device.path)
    with closing(InputDevice(left.path)) as pointer, closing(open_devices(WIRING)) as mice:
        for _ in range(500):  # at 1 kHz, and far more than the kernel's queue holds
            left.move(3, -1)
            right.move(-2, 5)
            time.sleep(0.001)
        before = time.monotonic()
        right.move(200, 0)
        after = time.monotonic()
        time.sleep(0.05)
        counts = mice.counts()
        yield (
            "two_mice",
            {
                "totals": dict(zip(counts.names, counts.totals, strict=True)),
                "lost": counts.lost,
                "moved": [before, after],
                "stamps": [mice.started + time for time in counts.edge_times],
                "pointer_moved": bool(select.select([pointer], (), (), 0)[0]),
            },
        )
        yield "busy_mouse", refusal(LEFT)

        right.close()
        wait_until(lambda: mice.problem)
        seen = {"problem": mice.problem}
        right = Mouse(right.path)
        wait_until(lambda: not mice.problem)
        lost = mice.counts().lost
        right.move(7, 0)
        time.sleep(0.05)
        later = mice.counts()
        seen |= {"lost": [lost, later.lost], "same_epoch": later.epoch == counts.epoch}
        yield "replugged", seen | {"gained": later.totals[2] - counts.totals[2]}
    with as_nobody():
        yield "forbidden_mouse", refusal(LEFT)
    left.close()
    right.close()


def overrun():
    def read(line):
        with closing(open_device(LEFT)) as mouse:
            line.send("open")
            line.recv()
            line.send({"counts": vars(mouse.counts()), "notes": mouse.notes})

    with closing(Mouse(LEFT.device.path)) as mouse:
        ours, theirs = FORK.Pipe()
        reader = FORK.Process(target=read, args=(theirs,))
        reader.start()
        theirs.close()
        ours.recv()
        os.kill(reader.pid, signal.SIGSTOP)
        for _ in range(100):
            time.sleep(0.008)
            mouse.move(50, 1)
        os.kill(reader.pid, signal.SIGCONT)
        ours.send("read")
        yield "overrun", ours.recv()
        reader.join()


def not_a_mouse():
    with closing(Mouse(Path("/dev/input/by-path/knob"), axes=[ecodes.REL_DIAL])) as knob:
        yield "not_a_mouse", refusal(replace(LEFT, device=replace(LEFT.device, path=knob.path)))


SCENES = (reading, overrun, not_a_mouse)
