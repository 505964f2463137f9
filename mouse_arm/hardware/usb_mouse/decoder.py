"""Running totals from the events that Linux makes of a mouse's reports."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from mouse_arm.hardware.pinout import MouseAxis, Pinout
from mouse_arm.messages.counts import Counts, new_epoch

# From linux/input-event-codes.h.
EV_SYN, EV_REL = 0, 2
SYN_REPORT, SYN_DROPPED = 0, 3
REL_X, REL_Y = 0, 1

# Counts a second that a mouse may have made unheard: the most that 8-bit reports carry at 125 Hz,
# or twice the fastest that this one has been, if that is more.
ASSUMED_RATE = 127 * 125
_RATE_WINDOW = 0.008  # s
_NOTE_LIFE = 10.0  # s


class Event(NamedTuple):
    time: float  # s, on the device's clock
    kind: int
    code: int
    value: int


class MouseDecoder:
    """A `Device` that is handed its events. Its totals carry on over an overrun or an unplugging.

    An axis's edge time is the stamp of the last report that moved it, so that of a still mouse
    stays in the past.
    """

    started = 0.0

    def __init__(self, pinout: Pinout) -> None:
        self.problem = ""
        self._name = pinout.device.name
        self._names = tuple(pinout.inputs)
        self._axes = [axis for axis in pinout.inputs.values() if isinstance(axis, MouseAxis)]
        self._epoch = new_epoch()
        self._now = 0.0
        self._totals = [0] * len(self._axes)
        self._edge_times = [0.0] * len(self._axes)
        self._report = {REL_X: 0, REL_Y: 0}
        self._heard_until = 0.0
        self._dropping = False
        self._overrun_at = -math.inf
        self._lost = 0.0
        self._fastest = float(ASSUMED_RATE)
        self._window_start, self._window_travel = 0.0, 0

    @property
    def notes(self) -> dict[str, str]:
        if self._now - self._overrun_at > _NOTE_LIFE:
            return {}
        return {
            f"{self._name} overrun": f'The kernel dropped reports of "{self._name}" that were not '
            "read in time. Close busy programs, or lower the mouse's report rate."
        }

    def feed(self, events: Iterable[Event], now: float) -> None:
        """Decodes all events that were waiting at `now`, which may be none."""
        for event in events:
            now = max(now, event.time)
            if event.kind == EV_REL and event.code in self._report:
                self._report[event.code] += event.value
            elif (event.kind, event.code) == (EV_SYN, SYN_DROPPED):
                self._dropping, self._overrun_at = True, event.time
            elif (event.kind, event.code) == (EV_SYN, SYN_REPORT):
                self._end_report(event.time)
        self._now = max(self._now, now)
        if not self._dropping:
            self._heard_until = self._now

    def miss(self, now: float) -> None:
        """Records that the mouse's motion from its last report until `now` is lost."""
        self._lost += self._fastest * max(0.0, now - self._heard_until)
        self._now = max(self._now, now)
        self._heard_until = max(self._heard_until, now)
        self._report = {REL_X: 0, REL_Y: 0}
        self._dropping = False

    def counts(self) -> Counts:
        lost = (math.ceil(self._lost),) * len(self._names)
        totals, edge_times = tuple(self._totals), tuple(self._edge_times)
        return Counts(self._epoch, self._now, self._names, totals, edge_times, lost)

    def close(self) -> None:
        """A decoder has nothing to release."""

    def _end_report(self, time: float) -> None:
        if self._dropping:  # the kernel may have cut this report in two
            self._heard_until -= _RATE_WINDOW  # the first lost report covers the time before it
            self.miss(time)
            return
        # A mouse's own y points at its user.
        motion = {"x": self._report[REL_X], "y": -self._report[REL_Y]}
        self._report = {REL_X: 0, REL_Y: 0}
        self._heard_until = time
        for index, axis in enumerate(self._axes):
            if delta := motion[axis.axis]:
                self._totals[index] += -delta if axis.reversed else delta
                self._edge_times[index] = time
        if time - self._window_start >= 0.9 * _RATE_WINDOW:
            self._window_start, self._window_travel = time, 0
        self._window_travel += max(map(abs, motion.values()))
        self._fastest = max(self._fastest, 2 * self._window_travel / _RATE_WINDOW)
