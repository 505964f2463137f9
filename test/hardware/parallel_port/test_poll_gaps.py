"""The loop on a polled port: whatever a gap hides, the reported bound covers."""

import re
from itertools import cycle
from pathlib import Path
from random import Random

import numpy as np
import pytest

from benchmarks.poll_gaps import XOR, a_and_b, replay
from mouse_arm.hardware.capture.sigrok import open_capture
from mouse_arm.hardware.parallel_port.entry import ParallelPort
from mouse_arm.hardware.parallel_port.poll_gaps import longest_safe_gap
from mouse_arm.hardware.parallel_port.polling import MOVING_PAUSE, RESTING_PAUSE, PortLoop
from mouse_arm.hardware.pinout import Pinout, Quadrature
from mouse_arm.messages.lease import Lease
from mouse_arm.sensing.quadrature import QuadratureCounter

WATCHED = Pinout(ParallelPort("port", Path()), {"wheel": Quadrature(0, 1)})
STATES = (0b00, 0b10, 0b11, 0b01)  # forward, with A as bit 0
WIRINGS = pytest.mark.parametrize("drivetrain", [XOR, a_and_b()], ids=["XOR", "A and B"])


def measured_gaps():
    lines = Path(__file__).with_name("poll_gaps.txt").read_text().splitlines()
    pairs = re.findall(r"(\d+) (\d+)", " ".join(lines[2:]))
    return [it for quick, gap in pairs for it in [1e-4] * (int(quick) // 100) + [int(gap) / 1e6]]


class Bench:
    """A `PortLoop`, its pins and its clock."""

    def __init__(self, pinout=WATCHED, levels=0):
        self.now, self.levels, self.outputs = 0.0, levels, 0
        self.loop = PortLoop(pinout, self, lambda: self.now)

    def read(self):
        return self.levels

    def write(self, levels):
        self.outputs = levels

    def poll(self, after, levels=None):
        self.now += after
        self.levels = self.levels if levels is None else levels
        self.loop.advance(self.now)
        return self.loop.device.counts()


@WIRINGS
@pytest.mark.parametrize("seed", range(3))
def test_with_measured_gaps_the_true_error_lies_inside_a_useful_bound(drivetrain, seed):
    errors, bounds = np.transpose(replay(drivetrain, measured_gaps(), seed))
    assert (errors < bounds + 1).all()
    assert 100 < bounds.sum() < 3 * errors.sum()


@pytest.mark.slow
@WIRINGS
@pytest.mark.parametrize("longest", [0.001, 0.003, 0.03, 0.4])
def test_a_rare_gap_of_any_length_is_bounded(drivetrain, longest):
    random = Random(longest)
    gaps = [it for _ in range(16) for it in [5e-4] * 600 + [random.uniform(0, longest)]]
    errors, bounds = np.transpose(replay(drivetrain, gaps, seed=0))
    assert (errors < bounds + 1).all()


def test_gaps_that_doctor_calls_safe_cost_no_count_and_raise_no_alarm():
    pinout = XOR.pinouts()[0]
    safe = min(longest_safe_gap(pinout.count_rate(name), True) for name in pinout.inputs)
    errors, bounds = np.transpose(replay(XOR, [0.99 * safe] * 8000, seed=0))
    assert errors.max() < 1
    assert bounds.max() == 0


@pytest.mark.parametrize("period", [100e-6, 500e-6, 1e-3, 3e-3])
@pytest.mark.parametrize("axis", "XY")
def test_the_fast_capture_polled_slowly_stays_inside_its_bound(captures, axis, period):
    changes = list(open_capture(captures("move_mouse_fast")).transitions([f"{axis}A", f"{axis}B"]))
    levels = changes[0][1]
    bench, exact = Bench(levels=levels), QuadratureCounter(levels & 1, levels >> 1)
    for time, next_levels in changes[1:]:
        while bench.now + period < time:
            counts = bench.poll(period, levels)
            assert abs(counts.totals[0] - exact.total) <= counts.lost[0]
        levels = next_levels
        exact.update(levels & 1, levels >> 1, time)
    assert counts.lost[0] == 0 or period > 100e-6


def test_edges_faster_than_the_poll_are_lost_and_never_motion_backwards():
    bench, step = Bench(), 0
    totals = []
    for steps, gap in [(1, 3e-4)] * 30 + [(3, 9e-4), (2, 6e-4), (4, 12e-4), (3, 9e-4)] * 10:
        step += steps
        counts = bench.poll(gap / 3 if steps == 1 else gap, STATES[step % 4])
        totals.append(counts.totals[0])
        assert step - counts.totals[0] <= counts.lost[0]
    assert totals == sorted(totals)
    assert "1.2 ms" in bench.loop.device.notes["port gaps"]
    bench.poll(11)
    bench.poll(11)
    assert not bench.loop.device.notes


def test_a_shaft_rocking_across_one_edge_gains_nothing():
    bench = Bench()
    for level, _ in zip(cycle(STATES[1::-1]), range(2001)):
        bench.poll(1e-4, level)
        counts = bench.poll(1e-4)
    assert (counts.totals, counts.lost) == ((1,), (0,))


def test_lines_at_11_on_starting_make_no_count():
    counts = Bench(levels=0b11).poll(0.001)
    assert (counts.totals, counts.lost) == ((0,), (0,))


def test_a_long_gap_at_rest_loses_nothing():
    bench = Bench(XOR.pinouts()[0])
    bench.poll(5.0)
    assert bench.poll(0.001).lost == (0, 0, 0, 0)


def test_a_sensor_found_moving_just_after_a_gap_may_have_started_in_it():
    bench = Bench()
    assert bench.poll(0.02).lost == (0,)
    assert bench.poll(1e-4, STATES[1]).lost[0] >= 4


def test_it_polls_slowly_at_rest_until_an_edge_or_a_command():
    bench = Bench(XOR.pinouts()[0])
    counts = bench.poll(0.001)
    assert bench.loop.pause == RESTING_PAUSE
    bench.loop.device.command([Lease("lift", 1, 1, counts.epoch, 0.2, pulse=0.01)])
    assert bench.loop.pause == MOVING_PAUSE
    bench.poll(0.05)
    assert bench.loop.pause == MOVING_PAUSE  # it coasts
    bench.poll(0.3)
    assert bench.loop.pause == RESTING_PAUSE
    bench.poll(0.001, 1 << 15)
    assert bench.loop.pause == MOVING_PAUSE
