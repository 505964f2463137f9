"""Tells which of several sensors a hand is moving."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.errors import MouseArmError
from mouse_arm.hardware.device import Device
from mouse_arm.hardware.pinout import MouseAxis, Pinout
from mouse_arm.hardware.usb_mouse.driver import BY_PATH, EvdevMouse
from mouse_arm.hardware.usb_mouse.entry import UsbMouse

ENOUGH = 100  # counts that make a deliberate move
CLEAR_LEAD = 4  # times as far as any other

_NOISE = 5  # counts
_STILL_TIME = 0.3  # s
_SAMPLE_PERIOD = 0.01  # s

Positions = Mapping[str, tuple[int, ...]]  # by candidate: whatever changes when it moves


def plugged_mice() -> list[Path]:
    """One path for each mouse. Newer udevs add a second, with the USB version in it."""
    paths = sorted(BY_PATH.glob("*-event-mouse"), key=lambda path: (len(path.name), path))
    return sorted({path.resolve(): path for path in reversed(paths)}.values())


@contextmanager
def watching_mice(paths: list[Path]) -> Iterator[Callable[[], Positions]]:
    """Reads the mice without grabbing them, since one may be the user's own."""
    axes = {axis: MouseAxis(axis) for axis in "xy"}
    with ExitStack() as stack:
        mice = {}
        for path in paths:
            mouse = UsbMouse("mouse", path)
            opened = EvdevMouse(Pinout(mouse, dict(axes)), grab=False)
            mice[str(path)] = stack.enter_context(closing(opened))
        yield lambda: {path: mouse.counts().totals for path, mouse in mice.items()}


def sensor_positions(device: Device, sensors: Mapping[str, str]) -> Positions:
    """`sensors` has the sensor of each input. Moved by hand, an XOR sensor shows as lost counts."""
    counts = device.counts()
    if device.problem:
        raise MouseArmError(device.problem)
    positions: dict[str, tuple[int, ...]] = {}
    for name, total, lost in zip(counts.names, counts.totals, counts.lost, strict=True):
        positions[sensors[name]] = (*positions.get(sensors[name], ()), total, lost)
    return positions


def wait_for_move(read: Callable[[], Positions], timeout: float) -> list[str]:
    """The sensors that moved, once all are still: one if it clearly led, none on a timeout."""
    start = rest = read()
    farthest = dict.fromkeys(start, 0)
    still_since = time.monotonic()
    deadline = still_since + timeout
    while (now := time.monotonic()) < deadline:
        interrupts.check()
        time.sleep(_SAMPLE_PERIOD)
        positions = read()
        for name, position in positions.items():
            farthest[name] = max(farthest[name], _distance(position, start[name]))
            if _distance(position, rest[name]) > _NOISE:
                rest, still_since = positions, now
        if max(farthest.values()) >= ENOUGH and now - still_since > _STILL_TIME:
            break
    most = max(farthest.values())
    return [name for name, far in farthest.items() if most >= ENOUGH and far * CLEAR_LEAD > most]


def _distance(one: tuple[int, ...], other: tuple[int, ...]) -> int:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))
