"""Merges a recording's consecutive faulty windows into episodes, for a report."""

from collections import Counter
from dataclasses import dataclass, field

from mouse_arm.surface.placement import SensorPlacement
from mouse_arm.surface.tracker import Trouble


@dataclass
class Episode:
    sensor: str | None  # None: the episode is about the motion
    start: float  # s
    end: float
    causes: Counter[str] = field(default_factory=Counter)  # windows of each

    @property
    def cause(self) -> str:
        """The cause that lasted longest. A sensor that goes blind seems at first to slip."""
        return self.causes.most_common(1)[0][0]


class Episodes:
    def __init__(self, placement: SensorPlacement) -> None:
        self.faults: list[Episode] = []  # a sensor is left out, or some motion is not known
        self.doubts: list[Episode] = []  # the motion is kept, but may be wrong
        self._names = placement.names
        self._latest: dict[tuple[str | None, bool], Episode] = {}  # by sensor, and if a doubt

    def add(self, trouble: Trouble) -> None:
        verdict = trouble.verdict
        for index, fault in verdict.faults.items():
            self._count(self.faults, self._names[index], fault.value, trouble)
        if verdict.problem:
            self._count(self.faults, None, verdict.problem, trouble)
        if verdict.doubt:
            self._count(self.doubts, None, verdict.doubt, trouble)

    def _count(self, kind: list[Episode], sensor: str | None, cause: str, window: Trouble) -> None:
        """Add a window to the sensor's latest episode of this kind if it continues that one."""
        key = sensor, kind is self.doubts
        if key not in self._latest or self._latest[key].end < window.start:
            self._latest[key] = Episode(sensor, window.start, window.end)
            kind.append(self._latest[key])
        self._latest[key].end = window.end
        self._latest[key].causes[cause] += 1
