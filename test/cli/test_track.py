import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from surfaces import (
    BALL,
    BY_HAND,
    PLANE,
    TREADMILL,
    degrees_between,
    log_text,
    seeded,
    steady,
    with_sensor,
)

from mouse_arm.rig.editing.write_surface import rig_text
from mouse_arm.sim.surface.motions import straight
from mouse_arm.sim.surface.sensors import Dropout, record


def write_turn(tmp_path, dropouts=()):
    samples = record(BALL, BY_HAND, seeded(), dropouts)[:2001]
    (tmp_path / "log.csv").write_text(log_text(BALL, samples))


def test_it_gives_a_balls_orientation_its_faults_its_trajectory_and_a_picture(mouse_arm, tmp_path):
    write_turn(tmp_path, [Dropout(2, 1.0)])
    done = mouse_arm("track", "ball", "log.csv", "--json", "--out", "out.csv", "--plot", "out.png")
    result = json.loads(done.stdout)
    assert done.returncode == 0
    assert degrees_between(np.array(result["orientation"]), BY_HAND.poses[2000]) < 0.5
    assert [(fault["sensor"], fault["cause"]) for fault in result["faults"]] == [("c", "blind")]
    rows = np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1)
    assert rows[:, 1:5] == pytest.approx(BY_HAND.poses[:2001], abs=0.005)
    assert rows[[500, 1500], 5].tolist() == [3, 2]
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_it_gives_a_floor_robots_pose(mouse_arm, tmp_path):
    end = [0.3, -0.1, math.pi / 2]
    samples = record(PLANE, straight(np.array(end)), seeded(), noise=0)
    (tmp_path / "log.csv").write_text(log_text(PLANE, samples))
    done = mouse_arm("track", "planar", "log.csv", "--method", "triplets", "--json")
    result = json.loads(done.stdout)
    assert [result["x"], result["y"], result["yaw"]] == pytest.approx(end, abs=0.001)


def test_motion_that_is_not_known_is_a_failure(mouse_arm, tmp_path):
    write_turn(tmp_path, [Dropout(0, 1.0), Dropout(1, 1.0)])
    done = mouse_arm("track", "ball", "log.csv")
    assert done.returncode == 1
    assert "the motion is not known: without a and b" in done.stdout


def test_a_glitch_is_listed_as_a_doubt_and_is_no_failure(mouse_arm, tmp_path):
    run = steady((1, [0, -2, 1]), (3, [0, -2, 0]))
    samples = record(TREADMILL, run, seeded(), [Dropout(1, 0.8, 1.0)])
    (tmp_path / "log.csv").write_text(log_text(TREADMILL, samples))
    (tmp_path / "rig.yaml").write_text(rig_text(TREADMILL, "A treadmill."))
    done = mouse_arm("track", "rig.yaml", "log.csv", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["faults"], result["mismatch"]) == (0, [], None)
    [doubt] = result["doubts"]
    assert (doubt["start"], doubt["end"]) == pytest.approx((0.8, 1.0), abs=0.03)
    assert result["walk"] == pytest.approx({"forward": 0.64, "side": 0}, abs=0.002)
    assert "in doubt: side counts nothing" in mouse_arm("track", "rig.yaml", "log.csv").stdout


def test_a_sensor_with_the_wrong_cpi_gets_one_warning_and_no_list_of_faults(mouse_arm, tmp_path):
    samples = record(with_sensor(BALL, 1, cpi=(1500, 1500)), BY_HAND, seeded())
    (tmp_path / "log.csv").write_text(log_text(BALL, samples))
    done = mouse_arm("track", "ball", "log.csv")
    [warning] = done.stderr.splitlines()
    assert '"b" steadily reads 0.75' in warning
    assert 'sensor "b" is' not in done.stdout


def test_a_real_treadmills_recording_keeps_both_rolls_and_gets_one_warning(mouse_arm):
    """Mikkel Roald-Arbøl's recording, from animovement's movement-data (CC BY 4.0)."""
    folder = Path(
        os.environ.get("MOUSE_ARM_TREADMILL", Path(__file__).parents[3] / "shared/treadmill")
    )
    if not folder.is_dir():
        pytest.skip(
            "set MOUSE_ARM_TREADMILL to a folder with the recording's merged.csv and rig.yaml"
        )
    done = mouse_arm("track", str(folder / "rig.yaml"), str(folder / "merged.csv"), "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["faults"]) == (0, [])
    # Each y axis alone sees one roll: 8,979 and 30,002 counts at 1,000 an inch.
    assert result["walk"] == pytest.approx({"forward": -0.2281, "side": 0.7621}, rel=0.005)
    [warning] = done.stderr.splitlines()
    assert '"a" steadily reads 0.58' in warning
    assert "calibrate" in warning


def test_a_bad_log_leaves_an_earlier_output_as_it_was(mouse_arm, tmp_path):
    write_turn(tmp_path)
    with (tmp_path / "log.csv").open("a") as file:
        file.write("0,0,0,0,0,0,0\n")
    (tmp_path / "out.csv").write_text("earlier")
    done = mouse_arm("track", "ball", "log.csv", "--out", "out.csv")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_describe_says_what_a_layout_can_lose(mouse_arm):
    result = json.loads(mouse_arm("describe", "planar", "--json").stdout)
    assert result["can_lose"] == ["a", "b", "c", "d"]
    assert result["resolution"][0] == pytest.approx(0.0254 / 2000)
    assert result["top_speed"][0] == pytest.approx(45 * 0.0254)
