"""Tells a joint that runs on with its relays open from one that only rings."""

import math

from mouse_arm.messages.lease import MotorOutput
from mouse_arm.sensing.ringing import LONGEST_RINGING, RingingWatch

_STILL = 0.3  # s on one count, after which a ringing is over
_FASTEST_RINGING = 0.75  # of the nominal speed: the edges a second that it may begin with
_SLOWEST_DECAY = 1.0  # s, the time constant of that rate


class Swing:
    """The totals that a joint's ringing can explain, after its latest drive. In counts.

    With A and B, a joint that rings never again passes its first peak, and swings back by no more
    than twice its coast. Behind an XOR gate every edge counts forward, so the peak creeps on. That
    is allowed only once the joint has slowed down, which a welded relay would not let it do.
    """

    def __init__(self, speed: float, ringing: RingingWatch | None) -> None:
        self._speed = speed
        self._ringing = ringing
        self._opened_at = math.nan
        self._lowest = self._highest = 0.0
        self._last = (-math.inf, 0)  # the time and the total
        self._moved_at = -math.inf

    def follow_coast(self, time: float, total: int, output: MotorOutput) -> None:
        """Take in a sample from the time in which the joint may coast."""
        if output.opened_at != self._opened_at:
            self._opened_at, self._lowest, self._highest = output.opened_at, total, total
        mirrored = 2 * output.opened_total - total if output.closures else total
        self._lowest = min(self._lowest, total, mirrored)
        self._highest = max(self._highest, total, mirrored)
        self._last, self._moved_at = (time, total), time

    def restart(self, total: int) -> None:
        self._lowest = self._highest = total

    def excess(self, time: float, total: int, output: MotorOutput) -> float:
        """How far a sample, from after the coast, lies beyond what ringing explains."""
        if output.opened_at != self._opened_at:
            self.follow_coast(time, total, output)
        (before, last_total), self._last = self._last, (time, total)
        if total != last_total:
            self._moved_at = time
        since_opening = time - output.opened_at
        if time - self._moved_at > _STILL or since_opening > LONGEST_RINGING:
            # A slow sag must add up, so the range only ever shrinks.
            self.restart(round(min(max(last_total, self._lowest), self._highest)))
        elif self._ringing and self._ringing.has_lost_power:
            rate = _FASTEST_RINGING * self._speed * math.exp(-since_opening / _SLOWEST_DECAY)
            creep = rate * (time - before)
            self._lowest -= min(max(self._lowest - total, 0), creep)
            self._highest += min(max(total - self._highest, 0), creep)
        return max(self._lowest - total, total - self._highest, 0)
