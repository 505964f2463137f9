"""What the pictures and tables make of names that are long, or that no font can show."""

import sys
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from surfaces import BALL, BY_HAND

from mouse_arm import interrupts, load_rig
from mouse_arm.cli.main import main
from mouse_arm.cli.plots.recording import JointHistory, draw_history
from mouse_arm.cli.plots.surface import draw_paths
from mouse_arm.cli.text import output
from mouse_arm.messages.counts import Counts

NAMES = ("turntable_rotation_joint", "shoulder_elevation_joint_of_the_arm", "elbow_flexion_joint")
LONG_NAMES = f"""arm:
  joints:
    - {{name: {NAMES[0]}, type: revolute, d: 120 mm, alpha: 90 deg, limits: [-2, 2]}}
    - {{name: {NAMES[1]}, type: revolute, a: 180 mm, limits: [-2, 2]}}
    - {{name: {NAMES[2]}, type: revolute, a: 150 mm, limits: [-2, 2]}}
"""


@pytest.fixture
def command(monkeypatch, tmp_path):
    """Runs in this process, beside the rig with long names. Gives the figures that it saved."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(interrupts, "exit_quietly", lambda code: None)
    (tmp_path / "rig.yaml").write_text(LONG_NAMES)
    (tmp_path / "task.yaml").write_text(f"steps: [move: {{{NAMES[1]}: -12 deg}}]")

    def run(line):
        figures = []
        monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
        monkeypatch.setattr(sys, "argv", ["mouse-arm", *line.split()])
        assert main() == 0
        return figures

    return run


def assert_legible(figure, artists):
    figure.draw_without_rendering()
    boxes = [artist.get_window_extent() for artist in artists]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def assert_joints_are_legible(figure):
    labels = [plot.yaxis.label for plot in figure.axes if "(deg)" in plot.get_ylabel()]
    assert ["".join(it.get_text().split()) for it in labels] == [f"{it}(deg)" for it in NAMES]
    assert_legible(figure, labels)


def test_a_runs_picture_shows_long_joint_names_whole(command):
    (figure,) = command("run rig.yaml task.yaml --direct --plot run.png")
    assert_joints_are_legible(figure)


def test_a_recordings_picture_shows_long_joint_names_whole(tmp_path):
    (tmp_path / "rig.yaml").write_text(LONG_NAMES)
    rig = load_rig(tmp_path / "rig.yaml")
    samples = [Counts(1, time, NAMES, (0,) * 3, (0.0,) * 3, (0,) * 3) for time in (0.0, 1.0)]
    assert_joints_are_legible(
        draw_history("", rig.arm, JointHistory(rig.require_drivetrain(), samples))
    )


def test_a_paths_legend_of_long_joint_names_leaves_room_for_the_plots(command):
    (figure,) = command("path rig.yaml --xyz 250mm 0 80mm --by 0 10mm 0 --plot path.png")
    (plot,) = (plot for plot in figure.axes if plot.get_legend())
    assert_legible(figure, [plot.get_legend()])
    assert plot.get_window_extent().width > figure.bbox.width / 3


@pytest.mark.parametrize("truth", [None, BY_HAND.poses[:10]], ids=["track", "demo"])
def test_a_balls_legend_has_its_three_axes_in_one_column(truth):
    figure = draw_paths("ball", BALL, {"log": BY_HAND.poses[:10]}, truth)
    figure.draw_without_rendering()
    texts = figure.legends[0].get_texts()
    lefts = np.array([text.get_window_extent().x0 for text in texts])
    first = [text.get_text() for text, left in zip(texts, lefts, strict=True) if left == min(lefts)]
    assert first == [f"the ball's {axis} axis" for axis in "xyz"]


@pytest.mark.parametrize("width", [80, 60])
def test_a_runs_table_cuts_no_name_or_number_short(command, capsys, monkeypatch, width):
    monkeypatch.setattr(output.results, "_width", width)
    command("run rig.yaml task.yaml --direct")
    assert "…" not in capsys.readouterr().out


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["m\udce4rz.csv", "球.csv"], ids=["Latin-1", "Chinese"])
def test_a_title_that_the_font_lacks_costs_neither_the_picture_nor_a_warning(tmp_path, name):
    figure = Figure()
    figure.suptitle(name)
    output.save_picture(figure, tmp_path / "out.png")
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
