"""Joins the troubled windows of a recording into a short account of what went wrong."""

from collections import Counter
from dataclasses import dataclass, field

from mouse_arm.sensing.layout import Layout
from mouse_arm.sensing.surface.tracker import Trouble


@dataclass
class Episode:
    sensor: str | None  # None: the motion is not known
    start: float  # s
    end: float
    causes: Counter[str] = field(default_factory=Counter)  # windows of each

    @property
    def cause(self) -> str:
        """The one that lasted longest. A sensor that goes blind seems at first to slip."""
        return self.causes.most_common(1)[0][0]


class Episodes:
    def __init__(self, layout: Layout) -> None:
        self.all: list[Episode] = []
        self._names = layout.names
        self._latest: dict[str | None, Episode] = {}

    def add(self, trouble: Trouble) -> None:
        for sensor, fault in trouble.verdict.faults.items():
            self._extend(self._names[sensor], fault.value, trouble)
        if trouble.verdict.problem:
            self._extend(None, trouble.verdict.problem, trouble)

    def _extend(self, sensor: str | None, cause: str, trouble: Trouble) -> None:
        episode = self._latest.get(sensor)
        if episode is None or episode.end < trouble.start:
            episode = self._latest[sensor] = Episode(sensor, trouble.start, trouble.end)
            self.all.append(episode)
        episode.end = trouble.end
        episode.causes[cause] += 1
