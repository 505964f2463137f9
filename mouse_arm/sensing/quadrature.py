"""Decodes a quadrature sensor's steps, from its A and B lines or from their XOR."""

# The place of (A, B) in the ADNS-2051's positive sequence 00, 01, 11, 10.
_PHASE = ((0, 1), (3, 2))


class StepCounter:
    """A running total of steps. The lines' first state is a starting point, never a step."""

    _STEPS_IN_A_LOST_CHANGE = 1

    def __init__(self) -> None:
        self.total = 0
        self.edges = 0  # counted steps, either way
        self.lost = 0  # changes whose direction could not be told
        self.doubt = 0  # a bound on how many counts the total may be off
        self.edge_time = 0.0  # of the last counted step

    def _count(self, direction: int, time: float) -> None:
        if direction == 0:
            self.lost += 1
            self.doubt += self._STEPS_IN_A_LOST_CHANGE
            return
        self.total += direction
        self.edges += 1
        self.edge_time = time


class QuadratureCounter(StepCounter):
    """Counts every change of A or B. Both changing at once is a lost step."""

    _STEPS_IN_A_LOST_CHANGE = 2

    def __init__(self, a: int, b: int) -> None:
        super().__init__()
        self._phase = _PHASE[a][b]

    def update(self, a: int, b: int, time: float) -> None:
        phase = _PHASE[a][b]
        if turn := (phase - self._phase) % 4:
            self._phase = phase
            self._count(2 - turn, time)  # a turn of 1 is forward, 3 is back, and 2 is either

    def skip_to(self, a: int, b: int) -> None:
        """Resynchronise to these levels without counting, after a gap in the sampling."""
        self._phase = _PHASE[a][b]


class XorCounter(StepCounter):
    """Counts every change of A xor B, which keeps the steps and loses their direction."""

    def __init__(self, level: int) -> None:
        super().__init__()
        self._level = level

    def update(self, level: int, direction: int, time: float) -> None:
        """Count a change of level in `direction`: 1, -1, or 0 when the direction is unknown."""
        if level != self._level:
            self._level = level
            self._count(direction, time)
