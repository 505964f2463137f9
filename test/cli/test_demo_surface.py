import json
import math
from argparse import Namespace
from functools import partial

import pytest

from mouse_arm import load_rig
from mouse_arm.cli.workflows import demo_surface


@pytest.mark.real_time
@pytest.mark.parametrize("direct", [True, False], ids=["direct", "nodes"])
def test_a_short_demo_follows_the_truth(monkeypatch, tmp_path, capsys, direct):
    if not direct:
        pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")
    monkeypatch.setattr(demo_surface.SimulatedSurface, "lap_time", 2.0)
    short_loops = partial(demo_surface.calibration_logs, turns=1)
    monkeypatch.setattr(demo_surface, "calibration_logs", short_loops)
    picture = tmp_path / "demo.png"
    options = Namespace(seed=3, json=True, plot=picture, record="", direct=direct)
    assert demo_surface.demo(load_rig("ball"), options) == 0
    errors = json.loads(capsys.readouterr().out)["errors"]
    calibrated, as_drawn = (errors[name]["largest"]["angle"] for name in ("calibrated", "as_drawn"))
    assert math.degrees(calibrated) < 3  # of 200°; no loop shows a turn of the whole frame
    assert calibrated != pytest.approx(as_drawn, abs=1e-5)
    assert picture.read_bytes().startswith(b"\x89PNG")
