"""A jog button that a browser holds down, as a lease with a deadline.

While the button is down, the page echoes the timestamp of each message from the panel. So a silent
browser ends the jog, and a delayed message cannot prolong it.
"""

from dataclasses import dataclass

LEASE = 0.3  # s from the time that was last answered


@dataclass
class HeldJog:
    """The state of one browser's jog button."""

    _press: int = -1
    _velocities: dict[str, float] | None = None
    _deadline: float = 0.0
    _has_ended: bool = False

    def hold(self, press: int, joint: str, velocity: float, answered: float, now: float) -> None:
        """Renew the jog. `press` numbers the button presses, and an ended one cannot resume."""
        if press != self._press:
            self._press, self._velocities, self._has_ended = press, None, False
        self.wanted(now)
        if not self._has_ended and now - LEASE < answered <= now:
            self._velocities, self._deadline = {joint: velocity}, answered + LEASE

    def end(self) -> None:
        self._velocities, self._has_ended = None, True

    def wanted(self, now: float) -> dict[str, float]:
        if self._velocities and now >= self._deadline:
            self.end()
        return self._velocities or {}
