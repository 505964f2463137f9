import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.mixed_rig import PORT, with_mice
from mouse_arm.files import share_folder
from mouse_arm.hardware.combination import Combination
from mouse_arm.hardware.pinout import MouseAxis, Pinout
from mouse_arm.hardware.usb_mouse.decoder import Event, MouseDecoder
from mouse_arm.hardware.usb_mouse.entry import UsbMouse
from mouse_arm.messages.lease import Lease
from mouse_arm.sim.arm.assembly import SimulatedArm
from mouse_arm.surface.alignment import Aligner
from mouse_arm.surface.samples import Samples

ecodes = pytest.importorskip("evdev.ecodes")


def mouse(name="a", **options):
    inputs = {f"{name}_{axis}": MouseAxis(axis, **options) for axis in "xy"}
    return MouseDecoder(Pinout(UsbMouse(name, Path()), inputs))


def report(time, x=0, y=0):
    return [
        Event(time, ecodes.EV_REL, ecodes.REL_X, x),
        Event(time, ecodes.EV_REL, ecodes.REL_Y, y),
        Event(time, ecodes.EV_SYN, ecodes.SYN_REPORT, 0),
    ]


@pytest.mark.parametrize(("reverse", "totals"), [(False, (200, 3)), (True, (-200, -3))])
def test_a_delta_of_200_is_200_and_y_points_away_from_the_user(reverse, totals):
    decoder = mouse(reversed=reverse)
    decoder.feed(report(0.5, 200, -3), 0.6)
    assert decoder.counts().totals == totals


def test_a_total_passing_32767_is_continuous():
    decoder = mouse()
    decoder.feed([event for n in range(700) for event in report(n * 0.008, 100)], 6.0)
    assert (decoder.counts().totals, decoder.counts().lost) == ((70_000, 0), (0, 0))


def test_wheel_and_buttons_are_no_motion_and_half_a_report_waits():
    decoder = mouse()
    others = [
        (ecodes.EV_REL, ecodes.REL_WHEEL),
        (ecodes.EV_KEY, ecodes.BTN_LEFT),
        (ecodes.EV_ABS, 0),
    ]
    decoder.feed([*(Event(0.1, *other, 1) for other in others), *report(0.1, 5)[:1]], 0.1)
    assert decoder.counts().totals == (0, 0)
    decoder.feed(report(0.1, 5)[1:], 0.2)
    assert decoder.counts().totals == (5, 0)


def test_a_still_axis_keeps_the_time_of_its_last_move_while_the_clock_runs_on():
    decoder = mouse()
    decoder.feed([*report(0.1, 1, 1), *report(0.2, 1)], 3.0)
    assert (decoder.counts().time, decoder.counts().edge_times) == (3.0, (0.2, 0.1))


@pytest.mark.parametrize("per_report", [1, 127, 2000])
def test_an_overrun_drops_the_cut_report_and_bounds_what_was_lost(per_report):
    decoder = mouse()
    decoder.feed(report(0.008, per_report), 0.008)
    dropped = Event(0.408, ecodes.EV_SYN, ecodes.SYN_DROPPED, 0)
    decoder.feed([dropped, *report(0.408, per_report), *report(0.416, per_report)], 0.42)
    counts = decoder.counts()
    assert counts.totals[0] == 2 * per_report
    assert counts.lost[0] >= 50 * per_report
    assert "a overrun" in decoder.notes
    decoder.feed([], 20.0)
    assert (decoder.notes, decoder.counts().lost) == ({}, counts.lost)


@pytest.mark.parametrize("fault", ["unread", "unplugged"])
def test_a_joint_that_moves_unheard_stays_inside_the_bound(fault):
    drivetrain = with_mice(PORT)
    arm = SimulatedArm(drivetrain, seed=0)
    for tick in range(150):
        setattr(arm.parts[2], fault, 20 < tick < 100)
        arm.advance(0.01 * (tick + 1))
        counts = arm.counts()
        assert bool(arm.device.problem) == (fault == "unplugged" and 20 < tick < 100)
        arm.device.command([Lease("lift", 1, 1, counts.epoch, counts.time + 0.25, pulse=1.2)])
    error = drivetrain.axes[1].total(arm.plant.positions()["lift"]) - counts.totals[1]
    assert 100 < error <= counts.lost[1]
    assert counts.lost[0] == 0


def test_the_stamps_bring_mice_that_are_out_of_step_or_still_to_common_times():
    """Two move at 5,000 counts a second, 3 ms out of step, and the third lies still."""
    mice = [mouse(name) for name in "abc"]
    together = Combination(mice, [f"{name}_{axis}" for name in "abc" for axis in "xy"])
    rows = []
    for ms in range(1, 400):
        for decoder, phase in zip(mice, (0, 3, None), strict=True):
            moved = 5 * min(ms, 8) if ms % 8 == phase else 0
            decoder.feed(report(ms / 1000, moved) if moved else [], ms / 1000)
        if ms % 4 == 1:
            rows.append(together.counts())
    totals = np.array([row.totals for row in rows], float)
    exact_at = np.array([row.edge_times for row in rows]).reshape(-1, 3, 2).max(axis=2)
    samples = Samples.in_step(np.array([row.time for row in rows]), totals)
    aligned = Aligner().push(replace(samples, exact_at=exact_at))
    assert np.abs(totals[:, 0] - totals[:, 2]).max() >= 15
    assert len(aligned) >= len(rows) - 4
    assert aligned.totals[:, [0, 2]] == pytest.approx(np.outer(aligned.times, [5000, 5000]))


@pytest.mark.parametrize(
    ("left", "right", "signs"),
    [
        ((0, -500), (0, -500), [1, 0, 0]),  # both pushed away from the user
        ((-500, 0), (-500, 0), [0, 1, 0]),
        ((0, 50), (0, -50), [0, 0, 1]),  # the right one leads: a left turn
    ],
)
def test_the_two_mice_example_moves_as_its_mice_do(mouse_arm, tmp_path, left, right, signs):
    mice, rows = [mouse("left"), mouse("right")], ["time,left_x,left_y,right_x,right_y"]
    for step in range(11):
        totals = [total for decoder in mice for total in decoder.counts().totals]
        rows.append(",".join(map(str, [step / 100, *totals])))
        for decoder, (x, y) in zip(mice, (left, right), strict=True):
            decoder.feed(report(step / 100, x // 10, y // 10), step / 100)
    (tmp_path / "log.csv").write_text("\n".join(rows))
    rig = share_folder() / "config/examples/two_mice.yaml"
    pose = json.loads(mouse_arm("track", rig, "log.csv", "--totals", "--json").stdout)
    half_an_inch, turn = 0.0127, 2 * 0.00127 / 0.15
    expected = np.multiply(signs, [half_an_inch, half_an_inch, turn])
    assert [pose["x"], pose["y"], pose["yaw"]] == pytest.approx(expected, abs=1e-5)
