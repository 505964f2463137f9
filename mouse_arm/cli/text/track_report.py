"""The summary that `track` gives of a whole log, as text and as JSON."""

from dataclasses import asdict

import numpy as np

from mouse_arm.cli.text.surface import pose_json, pose_words
from mouse_arm.surface.health.episodes import Episode, Episodes
from mouse_arm.surface.health.mismatch import Mismatch
from mouse_arm.surface.health.monitor import SensorFault
from mouse_arm.surface.placement import Ball, SensorPlacement
from mouse_arm.surface.poses import pose_group
from mouse_arm.surface.tracker import Stretch
from mouse_arm.units import LENGTH

MOST_LINES = 10

_SCALE_FAULTS = (SensorFault.SLIPPING.value, SensorFault.INCONSISTENT.value)


class TrackReport:
    def __init__(self, placement: SensorPlacement) -> None:
        self._placement = placement
        self._episodes = Episodes(placement)
        self._seconds = 0.0
        self._end = pose_group(placement).identity
        self._summed_motion = np.zeros(3)
        self._mismatch: Mismatch | None = None

    def add(self, stretch: Stretch) -> None:
        self._seconds += float(stretch.times[-1] - stretch.times[0])
        self._end, self._mismatch = stretch.poses[-1], stretch.mismatch
        self._summed_motion += stretch.motions.sum(axis=0)
        for trouble in stretch.troubles:
            self._episodes.add(trouble)

    @property
    def problem(self) -> str:
        """The reason for `track` to fail, or an empty string."""
        if gaps := [episode for episode in self._episodes.faults if episode.sensor is None]:
            return f"The pose lacks some of the motion of {_duration(gaps):.2f} s: it is not known."
        return ""

    @property
    def warning(self) -> str:
        """One warning for a steady mismatch and for uncertain motion; empty without either."""
        sentences = [self._mismatch.warning] if self._mismatch else []
        if doubts := self._episodes.doubts:
            sentences.append(f"The motion of {_duration(doubts):.2f} s is kept, but is in doubt.")
        return " ".join(sentences)

    def lines(self) -> list[str]:
        lines = [f"After {self._seconds:.2f} s: {pose_words(self._placement, self._end)}"]
        if isinstance(self._placement, Ball):
            x, y, z = map(LENGTH.show, self._placement.radius * self._summed_motion)
            lines.append(f"In sum it rolled {x} about x, {y} about y and {z} about z")
        listed = self._episode_lines()
        lines += listed[:MOST_LINES]
        if len(listed) > MOST_LINES:
            lines.append(f"{len(listed) - MOST_LINES} more like these are listed by --json.")
        return lines

    def as_json(self) -> dict[str, object]:
        result = {"ok": not self.problem, "message": self.problem, "seconds": self._seconds}
        result |= pose_json(self._placement, self._end)
        if isinstance(self._placement, Ball):
            about_x, about_y, _ = (self._placement.radius * self._summed_motion).tolist()
            result["walk"] = {"forward": -about_y, "side": about_x}
        return result | {
            "faults": [{"sensor": it.sensor, **_span_json(it)} for it in self._episodes.faults],
            "doubts": [_span_json(episode) for episode in self._episodes.doubts],
            "mismatch": asdict(self._mismatch) if self._mismatch else None,
        }

    def _episode_lines(self) -> list[str]:
        """A line for each episode in order of time, except those that a mismatch explains."""
        faults, doubts = self._episodes.faults, self._episodes.doubts
        if self._mismatch:
            explained = [(self._mismatch.sensor, cause) for cause in _SCALE_FAULTS]
            faults, doubts = [it for it in faults if (it.sensor, it.cause) not in explained], []
        listed = [
            (it, f'sensor "{it.sensor}" is' if it.sensor else "the motion is not known:")
            for it in faults
        ]
        listed += [(episode, "the motion is in doubt:") for episode in doubts]
        listed.sort(key=lambda entry: entry[0].start)
        return [f"{it.start:.2f} s to {it.end:.2f} s: {what} {it.cause}" for it, what in listed]


def _duration(episodes: list[Episode]) -> float:
    return sum(episode.end - episode.start for episode in episodes)


def _span_json(episode: Episode) -> dict[str, object]:
    return {"cause": episode.cause, "start": episode.start, "end": episode.end}
