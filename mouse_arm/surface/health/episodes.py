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
        self._latest: dict[str | None, Episode] = {}

    def add(self, trouble: Trouble) -> None:
        verdict = trouble.verdict
        causes: dict[str | None, str] = {
            self._names[sensor]: fault.value for sensor, fault in verdict.faults.items()
        }
        if verdict.problem:
            causes[None] = verdict.problem
        for sensor, cause in causes.items():
            episode = self._latest[sensor] = _continued(
                self.faults, self._latest.get(sensor), sensor, trouble
            )
            episode.causes[cause] += 1
        if verdict.doubt:
            latest = self.doubts[-1] if self.doubts else None
            _continued(self.doubts, latest, None, trouble).causes[verdict.doubt] += 1


def _continued(
    episodes: list[Episode], latest: Episode | None, sensor: str | None, trouble: Trouble
) -> Episode:
    """The latest episode if this window continues it, or else a new one, added to the list."""
    if latest is None or latest.end < trouble.start:
        latest = Episode(sensor, trouble.start, trouble.end)
        episodes.append(latest)
    latest.end = trouble.end
    return latest
