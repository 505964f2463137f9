"""The firmware and the driver's start-up scripts, against models of the SPI sensors."""

from pathlib import Path
from random import Random

import numpy as np
import pytest
from firmware.desk import BOARDS, Desk, arduino

from mouse_arm.hardware.arduino.frames import Decoder, Kind
from mouse_arm.hardware.pinout import MouseAxis, Pinout, SpiMouse

MODELS = ["adns6010", "adns9800", "pmw3360", "pmw3389"]
SROM_SIZES = {"adns6010": 1986, "adns9800": 3070, "pmw3360": 4094, "pmw3389": 4094}


def wired(models, **line):
    """The sensors are a, b, c and d, on D10, D9, D8 and D7."""
    inputs = {}
    for index, model in enumerate(models):
        chip = SpiMouse(model, 10 - index, 1600, Path(f"{model}.bin"))
        inputs |= {f"{'abcd'[index]}_{axis}": MouseAxis(axis, chip=chip) for axis in "xy"}
    return Pinout(arduino(**line), inputs)


def made_up_sroms(pinout):
    chips = {source.chip for source in pinout.inputs.values()}
    return {it: b"\1\4" + Random(it.select).randbytes(SROM_SIZES[it.model] - 2) for it in chips}


def test_each_model_is_started_in_order_and_in_time_with_its_srom_on_a_lossy_line():
    pinout, random = wired(MODELS, baud=500000), Random(0)
    sroms = made_up_sroms(pinout)
    desk = Desk("emulated", pinout)
    desk.damage_to_board = desk.damage_to_host = lambda data: data[random.random() < 0.02 :]
    desk.open(sroms)
    for chip, srom in sroms.items():
        model = desk.firmware.chips[chip.select]
        assert (model.complaints, model.srom, model.cpi) == ([], srom, 1600)
        desk.pins.motions[chip.select] = (chip.select, -100)
    desk.run(0.03)
    assert list(desk.totals().values()) == [10, -100, 9, -100, 8, -100, 7, -100]
    assert (desk.device.counts().quality, desk.device.problem) == ((60,) * 8, "")


@pytest.mark.parametrize("model", ["adns6010", "adns9800"])  # the two with the slowest bursts
@pytest.mark.parametrize(("baud", "rate"), [(115200, 250), (500000, 1000)])
def test_four_sensors_are_read_together_at_1_khz_and_reported_at_the_rate(model, baud, rate):
    desk = Desk("emulated", wired([model] * 4, baud=baud, rate=rate)).open()
    chips, decoder, frames = desk.firmware.chips.values(), Decoder(), []
    desk.damage_to_host = lambda data: frames.extend(decoder.feed(data)) or data
    for select, chip in desk.firmware.chips.items():
        desk.pins.speeds[select] = (90, -select)
        chip.bursts.clear()
    desk.run(0.5)
    clocks = [int.from_bytes(data[:4], "little") for kind, data in frames if kind == Kind.REPORT]
    periods = np.diff(clocks) % 2**32 * 4e-6
    assert periods.sum() > 0.48
    assert periods.mean() == pytest.approx(1 / rate, rel=0.001)
    assert periods.max() < 1 / rate + 0.0003
    assert [len(chip.bursts) for chip in chips] == pytest.approx([500] * 4, abs=1)
    assert max(np.diff(chip.bursts).max() for chip in chips) < 0.0012

    desk.pins.speeds.clear()
    expected = [n * len(it.bursts) for s, it in desk.firmware.chips.items() for n in (90, -s)]
    desk.run(0.02)
    assert (list(desk.totals().values()), desk.lost()) == (expected, {})
    assert [chip.complaints for chip in chips] == [[]] * 4
    assert desk.firmware.free_ram() >= 400


@pytest.mark.parametrize("kind", BOARDS)
def test_a_delta_of_200_is_not_minus_56(kind):
    chip = SpiMouse("pmw3360", 10, 1600)
    inputs = {"x": MouseAxis("x", chip=chip), "back": MouseAxis("y", reversed=True, chip=chip)}
    desk = Desk(kind, Pinout(arduino(), inputs)).open()
    desk.pins.motions[10] = (200, 200)
    desk.run(0.02)
    assert desk.totals() == {"x": 200, "back": -200}


@pytest.mark.parametrize("byte", [0x00, 0xFF])
@pytest.mark.parametrize("from_the_start", [True, False])
def test_a_sensor_that_reads_all_ones_or_all_zeros_is_not_connected(byte, from_the_start):
    desk = Desk("emulated", wired(["pmw3360", "pmw3360"]))
    gone = desk.firmware.chips[9]
    gone.stuck_at = byte if from_the_start else None
    desk.open()
    gone.stuck_at = byte
    desk.pins.motions[10] = (5, 6)
    desk.run(0.03)
    assert "the pmw3360 on D9 is not connected" in desk.device.problem
    assert "D10" not in desk.device.problem
    counts = desk.device.counts()
    assert (counts.totals, counts.quality) == ((5, 6, 0, 0), (60, 60, 0, 0))


def test_the_simulated_board_can_lose_a_sensor_too():
    desk = Desk("simulated", wired(["pmw3360", "pmw3360"])).open()
    desk.firmware.unplugged_chips.add(9)
    desk.run(0.03)
    assert "the pmw3360 on D9 is not connected" in desk.device.problem


@pytest.mark.parametrize("model", MODELS)
def test_a_lifted_or_faulty_sensor_has_no_quality(model):
    desk = Desk("emulated", wired([model])).open()
    for blind, quality in ((True, 0), (False, 60)):
        desk.firmware.chips[10].blind = blind
        desk.run(0.02)
        assert desk.device.counts().quality == (quality, quality)


def test_another_model_and_a_refused_srom_are_named():
    pinout = wired(["adns9800", "adns9800"])
    desk = Desk("emulated", pinout)
    desk.firmware.chips[10].product = 0x47
    desk.firmware.chips[9].srom_enable = None
    desk.open(made_up_sroms(pinout))
    assert "the adns9800 on D10 answers as a pmw3389" in desk.device.problem
    assert "on D9 did not take its SROM. Check that adns9800.bin is for" in desk.device.problem
