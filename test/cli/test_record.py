import signal
import subprocess
import sys
from argparse import Namespace
from dataclasses import replace

import numpy as np
import pytest
from surfaces import BALL, degrees_between, follow

from mouse_arm import load_rig
from mouse_arm.cli.commands import record
from mouse_arm.errors import InputError
from mouse_arm.hardware.real_time import Clocked
from mouse_arm.recording.csv.reader import CountLog
from mouse_arm.sim.surface.device import SimulatedSurface
from mouse_arm.surface.poses import ROTATIONS
from mouse_arm.surface.samples import Samples


class Stepped(Clocked):
    """The simulated ball, 10 ms on at each look. From the 31st, its counts have these changes."""

    def __init__(self, **changes):
        self.surface = SimulatedSurface(load_rig("ball"), 0)
        super().__init__(self.surface)
        self.looks, self.changes = 0, changes

    def counts(self):
        self.surface.advance(self.looks / 100)
        self.looks += 1
        counts = replace(self.surface.counts(), quality=(90,) * 6)
        return replace(counts, **self.changes) if self.looks > 30 else counts


@pytest.fixture
def recorded(monkeypatch, tmp_path):
    def run(device):
        monkeypatch.setattr(record, "open_source", lambda *_: device)
        out = tmp_path / "log.csv"
        code = record.run(Namespace(rig="ball", out=out, duration=0.5, hardware="sim", seed=0))
        return code, Samples.joined(CountLog(out, BALL))

    return run


def test_its_log_gives_the_true_motion_and_the_lifted_sensor(recorded):
    device = Stepped(quality=(90, 90, 0, 0, 90, 90))
    code, samples = recorded(device)
    truth = ROTATIONS.between(*device.surface.true_poses(np.array([0, 0.5])))
    assert (code, len(samples)) == (0, 51)
    assert samples.lifted.sum(axis=0).tolist() == [0, 21, 0]
    assert degrees_between(follow(device.surface.true_placement, samples)[0], truth) < 0.3


@pytest.mark.parametrize(
    ("changes", "rows", "words"),
    [({"epoch": 0}, 30, "restarted"), ({"lost": (0, 0, 0, 4, 0, 0)}, 51, "lost on b_y")],
)
def test_a_restart_or_lost_counts_fail_and_keep_the_log(recorded, capsys, changes, rows, words):
    code, samples = recorded(Stepped(**changes))
    assert (code, len(samples)) == (1, rows)
    assert words in capsys.readouterr().err


def test_it_never_replaces_a_file(recorded, tmp_path):
    (tmp_path / "log.csv").write_text("earlier")
    with pytest.raises(InputError, match="exists"):
        recorded(Stepped())
    assert (tmp_path / "log.csv").read_text() == "earlier"


@pytest.mark.real_time
def test_ctrl_c_ends_it_and_keeps_the_log(tmp_path):
    words = ["record", "ball", "--out", "log.csv", "--duration", "100 s"]
    command = [sys.executable, "-m", "mouse_arm", *words]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "simulated hardware" in process.stderr.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert (tmp_path / "log.csv").read_text().startswith("time,a_x,a_y,b_x,b_y,c_x,c_y\n0.0")
