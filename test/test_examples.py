import sys
from subprocess import PIPE

import pytest

from mouse_arm.files import share_folder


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
