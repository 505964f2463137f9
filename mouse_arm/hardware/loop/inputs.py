"""The tight loop's counters: a running total for each input of a pinout."""

from collections.abc import Callable, Mapping

from mouse_arm.hardware.loop.pins import BoardPins
from mouse_arm.hardware.pinout import (
    LARGEST_READING,
    Input,
    MouseAxis,
    Potentiometer,
    Quadrature,
    Xor,
)
from mouse_arm.sensing.quadrature import QuadratureCounter, StepCounter, XorCounter


class Inputs:
    def __init__(self, inputs: Mapping[str, Input], levels: int) -> None:
        self.counters = {name: _counter(source, levels) for name, source in inputs.items()}
        self.quality: dict[str, int] = {}  # of those that report one
        self._inputs = inputs
        self._levels = levels

    def count(self, levels: int, now: float, direction: Callable[[str], int]) -> None:
        """Count the lines that changed. `direction` gives the way that a joint must be moving."""
        changed, self._levels = levels ^ self._levels, levels
        if not changed:
            return
        for name, source in self._inputs.items():
            counter = self.counters[name]
            if isinstance(source, Quadrature) and isinstance(counter, QuadratureCounter):
                counter.update(levels >> source.a & 1, levels >> source.b & 1, now)
            elif isinstance(source, Xor) and isinstance(counter, XorCounter):
                counter.update(levels >> source.pin & 1, direction(name), now)

    def sample(self, pins: BoardPins, now: float) -> None:
        """Read the potentiometers and the SPI sensors."""
        motions: dict[int, tuple[int, int, int]] = {}
        for name, source in self._inputs.items():
            counter = self.counters[name]
            if isinstance(source, Potentiometer):
                reading = pins.read_analog(source.pin)
                counter.total = LARGEST_READING - reading if source.reversed else reading
                counter.edge_time = now
            elif isinstance(source, MouseAxis) and source.chip:
                select = source.chip.select
                if select not in motions:
                    motions[select] = pins.read_motion(select)
                x, y, self.quality[name] = motions[select]
                if delta := x if source.axis == "x" else y:
                    counter.total += -delta if source.reversed else delta
                    counter.edge_time = now


def _counter(source: Input, levels: int) -> StepCounter:
    if isinstance(source, Quadrature):
        return QuadratureCounter(levels >> source.a & 1, levels >> source.b & 1)
    return XorCounter(levels >> source.pin & 1) if isinstance(source, Xor) else StepCounter()
