"""A simulated board and its arm on a pty, in real time, for code that runs with hardware:=real.

with PtyBoard("ksr10", tmp_path) as board:
    graph.start(board.rig, hardware="real")
    with board.lock:
        board.plant.sensors["waist"].blind = True
"""

import gc
import os
import threading
import time
import tty
from contextlib import suppress

from mouse_arm import load_rig
from mouse_arm.hardware.arduino.capacity import BITS_IN_A_BYTE
from mouse_arm.sim.arm.world import World
from mouse_arm.sim.devices.arduino.firmware import BOOT_TIME, SimulatedFirmware
from mouse_arm.sim.devices.arduino.wire import Wire
from mouse_arm.sim.devices.connector import Connector

_STEP = 0.002  # s between looks at the pty
_LONGEST_STEP = 0.02  # s: when the machine holds the thread up for longer, its clock waits


class _Clock:
    """All that is left of the world for a rig without an arm."""

    now = 0.0

    def run_until_edge(self, limit):
        self.now = limit


class PtyBoard:
    """`rig` is a copy of the rig file whose board is at `path`, a link that outlasts a replug.

    Hold `lock` to read or change `plant` or `firmware`. `speed` is that of their clock.
    A rig without an arm needs `pins`, which stand in for the plant.
    """

    def __init__(
        self, rig, folder, seed=0, start=None, speed=1.0, firmware=SimulatedFirmware, pins=None
    ):
        original = load_rig(rig)
        pinout = original.drivetrain.pinouts()[0]
        self.path = folder / "board"
        self.rig = folder / f"{original.name}_on_pty.yaml"
        text = original.path.read_text()
        assert str(pinout.device.path) in text, "give the board an absolute path"
        self.rig.write_text(text.replace(str(pinout.device.path), str(self.path)))
        self.lock = threading.RLock()
        self.plant = World(original.drivetrain, seed, start) if original.arm else _Clock()
        self.plant.supported = True  # by its user, until a motor first runs
        self._to_host = Wire()
        self._to_host.byte_time = BITS_IN_A_BYTE / pinout.device.baud
        self.firmware = firmware(pinout, pins or Connector(self.plant, pinout), self._to_host)
        self._speed = speed
        self._ends = ()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self):
        gc.freeze()  # collecting all of pytest's objects would silence the board for too long
        self._plug()
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        gc.unfreeze()
        self.unplug()

    def positions(self):
        with self.lock:
            return self.plant.positions()

    def driven(self):
        """The motors that have a contact closed."""
        with self.lock:
            return {name for name, pair in self.plant.relays.items() if any(r.closed for r in pair)}

    def reset(self, boot_time=BOOT_TIME):
        """Press the reset button."""
        with self.lock:
            self.firmware.reset(boot_time)

    def cut(self, cut=True):
        """Lose every byte, both ways, while the port stays open; or mend the line."""
        with self.lock:
            self._to_host.cut = cut

    def unplug(self):
        """The device vanishes. The board runs on, as one with a supply of its own does."""
        with self.lock:
            self.path.unlink(missing_ok=True)
            for end in self._ends:
                os.close(end)
            self._ends = ()

    def replug(self):
        """The device is back, and the board resets as it does whenever its port is opened."""
        with self.lock:
            self._plug()
            self.reset()

    def _plug(self):
        ours, theirs = self._ends = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self.path.symlink_to(os.ttyname(theirs))

    def _serve(self):
        last = time.monotonic()
        while not self._done.wait(_STEP):
            now = time.monotonic()
            with self.lock:
                self._advance(self.plant.now + min(now - last, _LONGEST_STEP) * self._speed)
                self._exchange()
            last = now

    def _advance(self, until):
        while self.plant.now < until:
            self.plant.run_until_edge(min(until, self.firmware.next_due()))
            self.firmware.poll(self.plant.now)

    def _exchange(self):
        sent = self._to_host.take(self.plant.now)
        if not self._ends:
            return
        with suppress(BlockingIOError):
            os.write(self._ends[0], sent)
        with suppress(BlockingIOError):
            received = os.read(self._ends[0], 4096)
            if not self._to_host.cut:
                self.firmware.poll(self.plant.now, received)
