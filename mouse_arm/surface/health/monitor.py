"""Fault detection and isolation: decides which sensors to use in each window."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from mouse_arm.surface.fusion import Fusion
from mouse_arm.surface.health.agreement import SILENCE, SLIGHT, Agreement
from mouse_arm.surface.health.stalls import Stalls
from mouse_arm.surface.health.windows import Window
from mouse_arm.surface.placement import Mask, join_names

WINDOWS_TO_RETURN = 3
SPEED_LIMIT_BAND = 0.05  # a sensor that reads far past its speed limit is not saturated


class SensorFault(Enum):
    BLIND = "blind"  # counts nothing while the others move
    SLIPPING = "slipping"  # counts only a share of the motion
    SATURATED = "saturated"  # is at its speed limit, or reports lost counts
    LIFTED = "lifted"  # reports a surface quality of 0
    INCONSISTENT = "inconsistent"  # counts too much, or in the wrong direction


@dataclass(frozen=True)
class Verdict:
    faults: dict[int, SensorFault]  # by the sensor's index
    used: Mask
    problem: str | None = None  # which motion is not known; the used sensors give the rest
    doubt: str | None = None  # why the motion, which is kept, may be wrong


class Health:
    """Tracks sensor faults. Reported ones end with the report, inferred ones on agreement."""

    def __init__(self, fusion: Fusion) -> None:
        self._placement = fusion.placement
        self._fusion = fusion
        self._suspects: dict[int, SensorFault] = {}
        self._agreed: dict[int, int] = {}  # windows in a row, by suspect
        self._stalls = Stalls(len(self._placement.sensors))
        self._was_known = True

    def judge(self, windows: list[Window]) -> list[Verdict]:
        all_healthy = Verdict({}, self._fusion.whole.used)
        verdicts = []
        for window, is_healthy in zip(windows, self._clearly_healthy(windows), strict=True):
            if is_healthy and not self._suspects:
                self._stalls.all_count(window)
                self._was_known = True
                verdicts.append(all_healthy)
            else:
                verdicts.append(self._examine(window))
        return verdicts

    def _clearly_healthy(self, windows: list[Window]) -> list[bool]:
        """A vectorised test, stricter than `_examine`, that passes most windows of a long log."""
        placement = self._placement
        readings = np.array([window.readings for window in windows])
        durations = np.array([[window.duration] for window in windows])
        flags = np.array([(window.lifted, window.overrun) for window in windows])
        travel = np.hypot(readings[:, 0::2], readings[:, 1::2])
        farthest = (1 - SPEED_LIMIT_BAND) * placement.max_speeds * durations
        in_range = (travel > SILENCE * placement.count_sizes[0::2]) & (travel < farthest)
        misfit = np.linalg.norm(readings @ self._fusion.whole.misfit.T, axis=1)
        agree = misfit < placement.tolerance * np.linalg.norm(readings, axis=1)
        return list(agree & in_range.all(axis=1) & ~flags.any(axis=(1, 2)))

    def _examine(self, window: Window) -> Verdict:
        agreement = Agreement(self._fusion, window)
        reported = self._reported_faults(window, agreement)
        stalled = self._stalls.update(window, agreement, self._all_but(reported))
        available = self._all_but(reported) & ~stalled
        used = self._choose(agreement, available)
        self._was_known = used is not None
        if used is None:
            silent = available & agreement.silent & agreement.moving[available].any()
            self._stalls.note_missed(stalled | silent, window)
            return self._keep_what_is_known(reported, stalled | silent)
        if self._suspects or not used.all():
            self._update_suspects(agreement, window, used, available)
        return Verdict(self._suspects | _blind(stalled) | reported, used)

    def _reported_faults(self, window: Window, agreement: Agreement) -> dict[int, SensorFault]:
        speeds = agreement.travel / (window.duration * self._placement.max_speeds)
        saturated = window.overrun | (abs(speeds - 1) < SPEED_LIMIT_BAND)
        faults = dict.fromkeys(_indices(saturated), SensorFault.SATURATED)
        return faults | dict.fromkeys(_indices(window.lifted), SensorFault.LIFTED)

    def _choose(self, agreement: Agreement, available: Mask) -> Mask | None:
        trusted = available & self._all_but(self._suspects)
        if agreement.trusts(trusted, available):
            return trusted
        if agreement.trusts(available, available):
            return available
        if self._stalls.recovering and not self._was_known:
            return None  # two that recover together would outvote the one that was right
        healthy = agreement.healthy_sensors(available, available & ~trusted)
        if healthy is not None:
            return healthy
        sees_all = self._fusion.subset(trusted).unseen_motion is None
        slight = agreement.disagreement(trusted) < SLIGHT and not agreement.silent[trusted].all()
        return trusted if sees_all and slight else None

    def _update_suspects(
        self, agreement: Agreement, window: Window, used: Mask, available: Mask
    ) -> None:
        for sensor in _indices(available):
            with_it = used.copy()
            with_it[sensor] = True
            if used[sensor]:
                self._suspects.pop(sensor, None)
            elif sensor not in self._suspects or agreement.disagreement(with_it) > 0.8:
                self._suspects[sensor] = self._diagnose(agreement, window, used, sensor)
                self._agreed[sensor] = 0
            else:
                self._agreed[sensor] += 1
                if self._agreed[sensor] == WINDOWS_TO_RETURN:
                    del self._suspects[sensor]

    def _diagnose(
        self, agreement: Agreement, window: Window, used: Mask, sensor: int
    ) -> SensorFault:
        speed = np.linalg.norm(agreement.expected(used)[sensor]) / window.duration
        if speed > self._placement.max_speeds[sensor]:
            return SensorFault.SATURATED
        if agreement.silent[sensor]:
            return SensorFault.BLIND
        falls_short = agreement.shortfall_misfit(used, np.arange(len(used)) == sensor) <= 1
        return SensorFault.SLIPPING if falls_short else SensorFault.INCONSISTENT

    def _keep_what_is_known(self, reported: dict[int, SensorFault], silent: Mask) -> Verdict:
        """The verdict when no set of sensors both agrees and sees every motion."""
        faults = _blind(silent) | reported
        rest = self._all_but(faults)
        if unseen := self._fusion.subset(rest).unseen_motion:
            if silent.sum() == rest.sum() == 1 and not self._stalls.confirmed[silent].any():
                # One against one: the sensor that counts may as well be the one that is wrong.
                doubt = f"{self._names(silent)} counts nothing while {self._names(rest)} moves"
                return Verdict(reported, rest, doubt=doubt)
            return Verdict(faults, rest, f"without {self._names(~rest)}, nothing sees {unseen}")
        trusted = rest & self._all_but(self._suspects)
        if self._fusion.subset(trusted).unseen_motion is None:
            faults, rest = self._suspects | faults, trusted
        doubt = f"{self._names(rest)} disagree, and nothing shows which is right"
        return Verdict(faults, rest, doubt=doubt)

    def _all_but(self, faults: dict[int, SensorFault]) -> Mask:
        return np.array([index not in faults for index in range(len(self._placement.sensors))])

    def _names(self, sensors: Mask) -> str:
        return join_names([self._placement.names[index] for index in _indices(sensors)])


def _blind(sensors: Mask) -> dict[int, SensorFault]:
    return dict.fromkeys(_indices(sensors), SensorFault.BLIND)


def _indices(sensors: Mask) -> list[int]:
    return [index for index, chosen in enumerate(sensors.tolist()) if chosen]
