"""The history of a run, for its plot, in bounded memory."""

from collections.abc import Mapping
from itertools import groupby

from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain

CAPACITY = 6000  # samples of a series: a minute of motion at 100 Hz

Sample = tuple[float, Mapping[str, float]]  # a time in seconds, and values by name


class Trace:
    """Joint positions and motor directions. Each sample holds until the next.

    A series that outgrows `CAPACITY` is decimated. Sensor noise goes first. If that is not enough,
    the run is cut into equal intervals, of which each keeps its extremes and its last sample.
    """

    def __init__(self, drivetrain: Drivetrain) -> None:
        self.positions: list[Sample] = []
        self.directions: list[Sample] = []  # by motor: 1 forward, -1 reverse, 0 off
        axes = drivetrain.axes
        self._noise = {it.name: 2 * it.sensor.noise * abs(it.sensor.scale) for it in axes}

    def add_positions(self, time: float, positions: Mapping[str, float]) -> None:
        _append(self.positions, (time, positions), self._noise)

    def add_outputs(self, time: float, outputs: Outputs) -> None:
        directions = {it.motor: it.forward - it.reverse for it in outputs.motors}
        _append(self.directions, (time, directions), {})


def _append(series: list[Sample], sample: Sample, noise: Mapping[str, float]) -> None:
    if series and sample[1] == series[-1][1]:
        return
    if len(series) >= CAPACITY:
        if any(noise.values()):
            series[:] = _without_noise(series, noise)
        if len(series) > CAPACITY * 3 // 4:
            series[:] = _envelope(series, CAPACITY // 2)
    series.append(sample)


def _without_noise(series: list[Sample], noise: Mapping[str, float]) -> list[Sample]:
    """Drops each sample that differs from the last one kept by no more than the noise."""
    kept = series[:1]
    for time, values in series:
        last = kept[-1][1]
        if any(abs(values[name] - last[name]) > band for name, band in noise.items()):
            kept.append((time, values))
    return kept


def _envelope(series: list[Sample], most: int) -> list[Sample]:
    """Min-max decimation to about `most` samples, with the first and the last among them."""
    start, names = series[0][0], list(series[0][1])
    intervals = most // (2 * len(names) + 1)
    width = (series[-1][0] - start) / intervals
    kept = series[:1]
    for _, group in groupby(series[1:], lambda sample: (sample[0] - start) // width):
        samples = list(group)
        chosen = {len(samples) - 1}
        for name in names:
            values = [sample[1][name] for sample in samples]
            chosen |= {values.index(min(values)), values.index(max(values))}
        kept += [samples[index] for index in sorted(chosen)]
    return kept
