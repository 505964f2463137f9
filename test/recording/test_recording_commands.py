"""`record`, `track`, `calibrate`, `export` and `plot` on recordings of the simulator."""

import csv
import json
import math
import sys
from dataclasses import replace

import numpy as np
import pytest

pytest.importorskip("mcap_ros2", reason="needs: pip install mcap-ros2-support rosbags")

from recordings import decode_all, surface_counts, write_recording
from surfaces import degrees_between

from mouse_arm import interrupts, load_rig
from mouse_arm.cli.main import main
from mouse_arm.messages.counts import Counts
from mouse_arm.recording.mcap import samples as recorded_samples
from mouse_arm.rig.editing.write_surface import rig_text
from mouse_arm.sim.surface.device import SimulatedSurface
from mouse_arm.sim.surface.loops import calibration_logs
from mouse_arm.surface.poses import ROTATIONS

BALL = load_rig("ball")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs it in this process, which saves a second each time. Gives code, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(interrupts, "exit_quietly", lambda code: None)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["mouse-arm", *map(str, words)])
        return main(), *capsys.readouterr()

    return run


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_track_finds_the_true_turn_and_the_same_in_the_export(command, tmp_path, monkeypatch):
    monkeypatch.setattr(recorded_samples, "_BLOCK", 100)
    surface = SimulatedSurface(BALL, 0)
    write_recording(tmp_path / "run.mcap", BALL, surface_counts(surface, 2.0))
    (tmp_path / "true.yaml").write_text(rig_text(surface.true_placement, "The truth."))
    assert command("export", "run.mcap", "--counts", "run.csv", "--rig-file", "rig.yaml")[0] == 0
    assert (tmp_path / "rig.yaml").read_bytes() == BALL.path.read_bytes()
    recorded, exported = (
        json.loads(command("track", "true.yaml", log, "--json")[1])["orientation"]
        for log in ("run.mcap", "run.csv")
    )
    truth = ROTATIONS.between(*surface.true_poses(np.array([0, 2.0])))
    assert degrees_between(np.array(recorded), truth) < 0.5
    assert recorded == pytest.approx(exported, abs=1e-9)


def test_a_restart_is_no_motion_and_track_says_what_is_unknown(command, tmp_path):
    names = tuple(BALL.ball.axis_names)
    at_rest = [
        Counts(epoch, tick / 250, names, (total,) * 6, (tick / 250,) * 6, (0,) * 6)
        for epoch, total in ((1, 5000), (2, 0))
        for tick in range(200)
    ]
    write_recording(tmp_path / "run.mcap", BALL, at_rest)
    code, output, _ = command("track", "ball", "run.mcap", "--json")
    found = json.loads(output)
    assert (code, found["orientation"]) == (1, [0, 0, 0, 1])
    assert "not known" in found["message"]


@pytest.mark.slow
def test_calibrate_takes_recordings(command, tmp_path):
    true = SimulatedSurface(BALL, 0).true_placement
    names, files = tuple(true.axis_names), []
    for number, log in enumerate(calibration_logs(true, np.random.default_rng(0), turns=2)):
        kept = log.samples[::-8][::-1]
        rows = zip(kept.times.tolist(), kept.totals.tolist(), strict=True)
        loop = (Counts(1, time, names, totals, (time,) * 6, (0,) * 6) for time, totals in rows)
        files.append(write_recording(tmp_path / f"loop{number}.mcap", BALL, loop))
    assert command("calibrate", "ball", "--loops", *files, "--out", "new.yaml")[0] == 0
    found = [sensor.cpi for sensor in load_rig(tmp_path / "new.yaml").ball.sensors]
    np.testing.assert_allclose(found, [sensor.cpi for sensor in true.sensors], rtol=0.003)


def test_joint_states_are_exported_with_a_new_calibration(command, tmp_path):
    rig = load_rig("ksr10")
    zeros = tuple(axis.sensor.zero for axis in rig.drivetrain.axes)
    full = Counts(1, 0.0, rig.arm.names, (1023, 0, 0, 0), (0.0,) * 4, (0,) * 4, zeros=zeros)
    write_recording(tmp_path / "run.mcap", rig, [full])
    text = rig.path.read_text().replace(
        "{-135 deg: 0, 135 deg: 1023}", "{-140 deg: 0, 150 deg: 1023}"
    )
    (tmp_path / "new.yaml").write_text(text)
    assert command("export", "run.mcap", "--joints", "old.csv", "--counts", "counts.csv")[0] == 0
    assert command("export", "run.mcap", "--joints", "new.csv", "--rig", "new.yaml")[0] == 0
    waists = [float(table(tmp_path / name)[0]["waist_position"]) for name in ("old.csv", "new.csv")]
    assert waists == pytest.approx([math.radians(135), math.radians(150)])
    assert table(tmp_path / "counts.csv")[0]["waist_counts"] == "1023"


@pytest.mark.parametrize("name", ["=SUM(A1)", "-2+3", "@x", "a,b", 'a"b'])
@pytest.mark.parametrize(("rig", "old"), [("ball", "name: a,"), ("cylindrical", "name: waist,")])
def test_no_name_reaches_a_csv_as_a_formula_or_a_second_cell(command, tmp_path, rig, old, name):
    text = load_rig(rig).path.read_text().replace(old, f"name: {json.dumps(name)},")
    (tmp_path / "rig.yaml").write_text(text)
    rig = replace(load_rig(rig), path=tmp_path / "rig.yaml")
    write_recording(tmp_path / "run.mcap", rig, [Counts(1, 0.0, (name,), (0,), (0.0,), (0,))])
    code, _, errors = command("export", "run.mcap", "--counts", "out.csv")
    assert (code, (tmp_path / "out.csv").exists()) == (2, False)
    assert errors.startswith("run.mcap, its rig:")
    assert "cannot be a name" in errors


@pytest.mark.parametrize("rig", ["planar", "gantry"])
def test_what_record_writes_is_drawn_with_its_name_as_text(command, tmp_path, rig):
    assert command("record", rig, "--out", "$a_$.mcap", "--duration", "0.2 s")[0] == 0
    counts = decode_all(tmp_path / "$a_$.mcap")["/counts"]
    assert counts[-1].device_time - counts[0].device_time >= 0.2
    assert command("plot", "$a_$.mcap", "--out", "run.svg")[0] == 0
    assert f"$a_$.mcap: {rig} on simulated hardware" in (tmp_path / "run.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("up ball --record run.mcap", "exists, and would be lost"),
        ("demo --record new.bag", "must end in .mcap"),
        ("record ball --out run.mcap", "exists, and would be lost"),
        ("record gantry --out new.csv", "Name an .mcap file"),
        ("run cylindrical pour --direct --record new.mcap", "Leave out --direct"),
        ("up ball --play run.mcap --hardware real", "in the place of the hardware"),
        ("up run.mcap --hardware real", "in the place of the hardware"),
        ("up gantry --play run.mcap", "Name the rig that it was made with"),
        ("up ball --play missing.mcap", "cannot be read"),
        ("export run.mcap", "Say what to export"),
        ("export run.mcap --counts run.png", "exists, and would be lost"),
        ("export run.mcap --counts new.mcap", "named like a recording, but would hold CSV"),
        ("export run.mcap --counts new.csv --rig-file new.JSON", "but would hold YAML"),
        ("record ball --out new.png", "For a recording, let it end in .mcap"),
        ("record ball --out new.csv.gz", "named like an archive"),
        ("new ball --out new.mcap", "Let its name end in .yaml"),
        ("export run.mcap --joints new.csv", "is not of an arm"),
        ("plot run.mcap", "run.png: exists, and would be lost"),
        ("plot run.png", "is not an MCAP recording"),
        ("track ball run.mcap --deltas", "Leave out --deltas"),
        ("track ball log.csv --out run.mcap", "exists, and would be lost"),
        ("track ball run.mcap --out new.png", "For a picture, use --plot"),
        ("track ball run.mcap --out new.mcap", "but would hold CSV"),
        ("calibrate ball --loops run.mcap --out run.png", "exists, and would be lost"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(command, tmp_path, words, message):
    write_recording(tmp_path / "run.mcap", BALL, surface_counts(SimulatedSurface(BALL, 0), 0.01))
    (tmp_path / "run.png").write_text("earlier")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    code, _, errors = command(*words.split())
    assert code == 2
    assert message in errors
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("name", ["counts", "counts.txt", "counts.dat", "run_0.5", "COUNTS.CSV"])
def test_a_name_that_promises_no_other_format_takes_csv(command, tmp_path, name):
    write_recording(tmp_path / "run.mcap", BALL, surface_counts(SimulatedSurface(BALL, 0), 0.01))
    assert command("export", "run.mcap", "--counts", name)[0] == 0
    assert (tmp_path / name).read_text().startswith("time,a_x,a_y,")
