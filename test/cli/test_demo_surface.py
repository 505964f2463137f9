import json
import math
from argparse import Namespace
from functools import partial

import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm import load_rig
from mouse_arm.cli.workflows import demo_surface


@pytest.mark.real_time
def test_a_short_demo_follows_the_truth_through_the_nodes(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(demo_surface.SimulatedSurface, "lap_time", 2.0)
    short_loops = partial(demo_surface.calibration_logs, turns=1)
    monkeypatch.setattr(demo_surface, "calibration_logs", short_loops)
    picture = tmp_path / "demo.png"
    assert (
        demo_surface.demo(load_rig("ball"), Namespace(seed=3, json=True, plot=picture, record=""))
        == 0
    )
    errors = json.loads(capsys.readouterr().out)["errors"]
    calibrated, as_drawn = (errors[name]["largest"]["angle"] for name in ("calibrated", "as_drawn"))
    assert math.degrees(calibrated) < 3  # of 200°; no loop shows a turn of the whole frame
    assert calibrated != pytest.approx(as_drawn, abs=1e-5)
    assert picture.read_bytes().startswith(b"\x89PNG")
