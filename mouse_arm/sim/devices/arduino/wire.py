"""One direction of a serial line."""

import math
from collections import deque

from mouse_arm.hardware.arduino.frames import mean_length


class Wire:
    """Delivers each write at the time when its last byte would arrive."""

    def __init__(self) -> None:
        self.byte_time = 0.0  # s
        self.cut = False
        self.free_at = 0.0
        self._on_the_way: deque[tuple[float, bytes]] = deque()

    @property
    def next_arrival(self) -> float:
        return self._on_the_way[0][0] if self._on_the_way else math.inf

    def send(self, data: bytes, now: float) -> None:
        # Checksums depend on the random epoch, and a seeded run must repeat exactly.
        self.free_at = max(self.free_at, now) + mean_length(data) * self.byte_time
        if not self.cut:
            self._on_the_way.append((self.free_at, data))

    def take(self, now: float) -> bytes:
        pieces = []
        while self._on_the_way and self._on_the_way[0][0] <= now:
            pieces.append(self._on_the_way.popleft()[1])
        return b"".join(pieces)
