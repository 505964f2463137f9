"""Warns when relays cycle faster than their rated rate."""

from collections import deque

from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain

RATED_PERIOD = 2.0  # s: 1,800 cycles an hour

_WINDOW = 60.0  # s
_AHEAD = 1.0  # s by which outputs may be newer than counts; a later time is of an earlier epoch


class RelayWear:
    def __init__(self, drivetrain: Drivetrain) -> None:
        relays = [name for name, motor in drivetrain.motors.items() if motor.bridge.pwm is None]
        self._closed_at = dict.fromkeys(relays, 0.0)
        self._closures: dict[tuple[str, bool], deque[float]] = {
            (name, forward): deque() for name in relays for forward in (True, False)
        }

    def observe(self, outputs: Outputs) -> None:
        for it in outputs.motors:
            is_closed_relay = it.motor in self._closed_at and (it.forward or it.reverse)
            if is_closed_relay and it.closed_at != self._closed_at[it.motor]:
                self._closed_at[it.motor] = it.closed_at
                self._closures[it.motor, it.forward].append(it.closed_at)
                self._forget(self._closures[it.motor, it.forward], it.closed_at)

    def warnings(self, time: float) -> dict[str, str]:
        """A warning, by motor, for relays that exceeded their rate in the last minute."""
        found = {}
        for (name, _), times in self._closures.items():
            self._forget(times, time)
            if len(times) > _WINDOW / RATED_PERIOD:
                found[name] = (
                    f'A relay of "{name}" closed {len(times)} times in the last minute, and is '
                    f"rated for {_WINDOW / RATED_PERIOD:.0f}. Make fewer, longer moves."
                )
        return found

    @staticmethod
    def _forget(times: deque[float], now: float) -> None:
        while times and not now - _WINDOW <= times[0] <= now + _AHEAD:
            times.popleft()
