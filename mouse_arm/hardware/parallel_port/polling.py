"""The tight loop on pins that must be polled: its pace, its gaps and its heartbeat pin."""

import math
from collections.abc import Callable

from mouse_arm.hardware.loop.pins import Pins
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.hardware.parallel_port.entry import ParallelPort
from mouse_arm.hardware.parallel_port.poll_gaps import SHORTEST_STATE, GapWatch
from mouse_arm.hardware.pinout import Pinout, Quadrature, Xor

# Never 0: Linux halts a real-time process that does not sleep, for 50 ms of every second.
MOVING_PAUSE = 40e-6  # s
RESTING_PAUSE = 1e-3  # s
ALERT_TIME = 0.25  # s of quick polling after an edge or a drive
HEARTBEAT_HALF_PERIOD = 1e-3  # s

_NOTE_LIFE = 10.0  # s


class _HeldPins:
    """Shows the tight loop the levels of a timed read, and adds the heartbeat to its outputs."""

    def __init__(self, pins: Pins) -> None:
        self.levels = pins.read()
        self._pins = pins
        self._outputs = self._heartbeat = 0

    def read(self) -> int:
        return self.levels

    def write(self, levels: int) -> None:
        self._outputs = levels
        self._pins.write(levels | self._heartbeat)

    def toggle(self, pin: int) -> None:
        self._heartbeat ^= 1 << pin
        self.write(self._outputs)


class PortLoop:
    """A `LiveDevice` that polls a port, and bounds the edges missed between polls."""

    def __init__(self, pinout: Pinout, pins: Pins, clock: Callable[[], float]) -> None:
        self.started = clock()
        self._clock = clock
        self._pins = pins
        self._held = _HeldPins(pins)
        self.device = TightLoop(pinout, self._held)
        port = pinout.device
        self._name = port.name
        self._heartbeat_pin = port.heartbeat if isinstance(port, ParallelPort) else None
        self._watches = [
            GapWatch(
                self.device.counters[name],
                (lines.pin,) if isinstance(lines, Xor) else (lines.a, lines.b),
                self.device.motors.get(name),
                pinout.count_rate(name),
            )
            for name, lines in pinout.inputs.items()
            if isinstance(lines, Xor | Quadrature)
        ]
        self._read_began = self._now = self._toggle_at = 0.0
        self._alert_until = self._note_until = -math.inf
        self._noted_gap = 0.0
        self._gaps: list[float] | None = None

    @property
    def driving(self) -> bool:
        return self.device.next_due() < math.inf

    @property
    def pause(self) -> float:
        if self._gaps is not None or self.driving:
            self._alert_until = self._now + ALERT_TIME
        return MOVING_PAUSE if self._now < self._alert_until else RESTING_PAUSE

    def advance(self, time: float) -> None:
        """Poll once. A gap runs from before the last read to after this one, never less."""
        levels = self._pins.read()
        now = self._now = self._clock() - self.started
        start, self._read_began = self._read_began, time
        before, self._held.levels = self._held.levels, levels
        if levels != before:
            self._alert_until = now + ALERT_TIME
        is_eventful = levels != before or now - start > SHORTEST_STATE
        if is_eventful and sum(it.inspect(start, now, before, levels) for it in self._watches):
            self._note_gap(now - start)
        self.device.poll(now)
        if self._heartbeat_pin is not None and now >= self._toggle_at:
            self._toggle_at = now + HEARTBEAT_HALF_PERIOD
            self._held.toggle(self._heartbeat_pin)
        if self._noted_gap and now > self._note_until:
            self._noted_gap = 0.0
            del self.device.notes[f"{self._name} gaps"]
        if self._gaps is not None:
            self._gaps.append(now - start)

    def record_gaps(self) -> None:
        """Poll as quickly as for a move, until `recorded_gaps`."""
        self._gaps = []

    def recorded_gaps(self) -> tuple[int, list[float]]:
        """How many polls there were, and the longest gaps, in descending order."""
        gaps, self._gaps = self._gaps or [], None
        return len(gaps), sorted(gaps[1:], reverse=True)[:1000]

    def _note_gap(self, gap: float) -> None:
        self._note_until = self._now + _NOTE_LIFE
        if gap > self._noted_gap:
            self._noted_gap = gap
            self.device.notes[f"{self._name} gaps"] = (
                f'"{self._name}" went unpolled for {gap * 1000:.1f} ms, long enough to lose edges. '
                "Close busy programs, and run mouse-arm doctor."
            )
