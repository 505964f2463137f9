"""Totals, from the pins to the driver's counts."""

from collections import Counter
from random import Random

import pytest
from firmware.desk import BOARDS, Desk, arduino

from mouse_arm.hardware.arduino.capacity import edge_budget
from mouse_arm.hardware.capture.sigrok import open_capture
from mouse_arm.hardware.pinout import MouseAxis, Pinout, Potentiometer, Quadrature, SpiMouse

MOUSE = Pinout(arduino(), {"x": Quadrature(2, 3), "y": Quadrature(4, 5)})


def test_the_firmware_counts_the_real_fast_capture_exactly(captures):
    transitions = open_capture(captures("move_mouse_fast")).transitions(["XA", "XB", "YA", "YB"])
    desk = Desk("emulated", MOUSE)
    desk.pins.levels = next(transitions)[1] << 2
    began = desk.open().now
    for time, levels in transitions:
        desk.run_until(began + time)
        desk.pins.levels = levels << 2
        desk.flip()
    desk.run(0.01)
    assert (desk.totals(), desk.lost()) == ({"x": 128, "y": 88}, {})


def test_edges_33_us_apart_are_counted_and_a_total_passes_32767_both_ways():
    desk = Desk("emulated", MOUSE).open()
    for steps, total in ((33_000, 33_000), (-500, 32_500)):
        desk.turn("y", steps, interval=33e-6)
        desk.run(0.02)
        assert (desk.totals(), desk.lost()) == ({"x": 0, "y": total}, {})


@pytest.mark.parametrize("microseconds", [2, 3, 4, 5, 6, 8, 11, 14, 17])
def test_edges_too_fast_are_lost_or_end_the_epoch_and_never_motion_backwards(microseconds):
    desk = Desk("emulated", Pinout(arduino(), {"x": Quadrature(2, 3)})).open()
    epoch = desk.outputs.epoch
    desk.turn("x", 1000, interval=microseconds * 1e-6)
    desk.run(0.2)
    counts = desk.device.counts()
    assert counts.totals[0] >= 0
    assert counts.epoch != epoch or 1000 - counts.totals[0] <= counts.lost[0]


@pytest.mark.parametrize("sensors", [1, 4, 8])
def test_the_most_edges_that_a_rig_may_ask_for_are_counted_with_room_to_spare(sensors):
    inputs = {str(n): Quadrature(2 + 2 * n, 3 + 2 * n) for n in range(sensors)}
    desk, random = Desk("emulated", Pinout(arduino(rate=150), inputs)).open(), Random(0)
    names = random.choices(list(inputs), k=3000)
    for name in names:
        desk.turn(name, 1, interval=1 / (1.2 * edge_budget(sensors)))
    desk.run(0.03)
    assert (desk.totals(), desk.lost()) == (Counter(names), {})


@pytest.mark.parametrize("kind", BOARDS)
def test_an_edge_is_stamped_when_it_came_and_not_when_it_was_reported(kind):
    desk = Desk(kind, MOUSE).open()
    times = []
    for pause in (0.0171, 0.4):
        desk.turn("x", 1, interval=pause)
        times.append(desk.device.counts().edge_times[0])
    assert times[1] - times[0] == pytest.approx(0.0171, abs=20e-6)
    assert desk.device.counts().edge_times[1] == 0


@pytest.mark.parametrize("kind", BOARDS)
@pytest.mark.parametrize(("gap", "lost"), [(0.02, 0), (0.1, 65536)])
def test_a_gap_that_could_hide_a_wrap_is_reported_as_lost_counts(kind, gap, lost):
    chip = SpiMouse("pmw3360", 10, cpi=4000)  # at its 250 in/s, a wrap in 66 ms
    desk = Desk(kind, Pinout(arduino(), {"x": MouseAxis("x", chip=chip)})).open()
    desk.to_host.cut = True
    for _ in range(round(gap / 0.01)):
        desk.pins.motions[10] = (9000, 0)
        desk.run(0.01)
    desk.to_host.cut = False
    desk.run(0.02)
    assert desk.lost().get("x", 0) == lost
    assert round(gap * 900_000) - desk.totals()["x"] == lost


@pytest.mark.parametrize("kind", BOARDS)
def test_potentiometers_are_read_from_the_first_report_on(kind):
    pins = {
        "a0": Potentiometer(14),
        "a5": Potentiometer(19, reversed=True),
        "a7": Potentiometer(21),
    }
    desk = Desk(kind, Pinout(arduino(), pins))
    desk.pins.readings.update({14: 0, 19: 23, 21: 1023})
    assert desk.open().totals() == {"a0": 0, "a5": 1000, "a7": 1023}
    desk.pins.readings[14] = 777
    desk.run(0.01)
    assert desk.totals()["a0"] == 777
