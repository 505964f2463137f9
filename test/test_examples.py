import re
import runpy
import sys
from subprocess import PIPE

import pytest

from mouse_arm.files import share_folder


def run_short_example(name):
    example = share_folder() / "examples" / name
    assert len(example.read_text().splitlines()) < 15
    runpy.run_path(str(example))


@pytest.mark.slow
def test_the_pick_and_place_releases_its_part_over_the_tray(capsys):
    run_short_example("pick_and_place.py")
    place = [float(word) for word in re.findall(r"[\d.]+", capsys.readouterr().out)]
    assert place == pytest.approx([0.15, 0.15, 0.04], abs=0.004)


def test_the_ball_reader_prints_250_lines_a_second(capsys):
    run_short_example("read_ball.py")
    lines = capsys.readouterr().out.splitlines()
    assert (len(lines), lines[-1][:7]) == (501, "2.004 s")
    assert len({line[7:] for line in lines}) > 100


def ask(graph, *xyz):
    command = [sys.executable, share_folder() / "examples/ik_client.py", *map(str, xyz)]
    process = graph.spawn(command, stdout=PIPE, stderr=PIPE, text=True)
    return *process.communicate(timeout=90), process.returncode


def test_the_example_node_prints_the_solutions_or_why_there_are_none(graph, own_lines):
    graph.start("articulated", only=["ik_solver"])
    # Two links of 200 mm at a right angle, on a shoulder 30 mm up.
    printed, _, code = ask(graph, 0.2, 0, 0.23)
    assert (code, len(own_lines(printed))) == (0, 4)
    first = dict(word.split("=") for word in own_lines(printed)[0].split())
    assert list(first) == ["waist", "shoulder", "elbow"]
    assert list(map(float, first.values())) == pytest.approx([0, 0, -1.5708])

    printed, complaint, code = ask(graph, -2, 0, 0)
    assert (code, own_lines(printed)) == (1, [])
    assert "No solution" in complaint
