"""`fk`, `ik`, `path`, `urdf`, and `describe` for an arm."""

import json
import math
import re
import shlex
import sys

import pytest
from matplotlib.image import imread
from numpy import radians
from numpy.testing import assert_allclose

from mouse_arm import interrupts
from mouse_arm.cli.main import main

L_PATH = "path ksr10 --xyz 250mm 0 130mm --by 0 0 -60mm --to 250mm 30mm 70mm --pitch 0"


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs in this process, which is far quicker. Gives the exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(interrupts, "exit_quietly", lambda code: None)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["mouse-arm", *shlex.split(line)])
        code, (out, err) = main(), capsys.readouterr()
        return code, json.loads(out) if "--json" in line else " ".join(out.split()), err

    return run


def test_fk_as_a_process_takes_and_shows_degrees_and_millimetres(mouse_arm):
    done = mouse_arm("fk", "articulated", "45deg", "-90deg", "45deg")
    assert done.returncode == 0
    assert done.stdout.split()[:7] == ["xyz", "100.000", "mm", "100.000", "mm", "371.421", "mm"]


@pytest.mark.parametrize(
    "q", ["30deg 200mm 300mm 45deg", "30 deg 20 cm '0.3 m' 45°", "pi/6, 0.2, 3e-1, 0.785398163"]
)
def test_fk_reads_values_as_people_type_them(command, q):
    _, answer, _ = command(f"fk cylindrical {q} --json")
    assert_allclose(answer["xyz"], [-0.370360, 0.746884, 0.084701], atol=1e-6)
    assert_allclose(answer["rpy"], radians([90, 45, -150]), atol=1e-6)


def test_fk_tells_of_singularities_and_limits(command):
    assert 'Rank 3 of 4: singular. Outside the limits: "wrist".' in command("fk ksr10 0 0 0 1")[1]


def test_ik_takes_back_what_fk_shows(command):
    code, out, _ = command(
        "ik cylindrical --xyz -370.360 mm 746.884 mm 84.701 mm --rpy 90.000° 45.000° -150.000°"
    )
    assert code == 0
    assert re.search(r" 1 30.000° 200.000 mm 300.00\d mm 45.000°$", out)


def test_ik_lists_every_branch_from_the_seed_on(command):
    _, answer, _ = command("ik articulated --xyz 0.2 0 0.23 --seed 0 -80deg 80deg --json")
    assert len(answer["solutions"]) == 4
    assert_allclose(answer["solutions"][0], radians([0, -90, 90]), atol=1e-9)


@pytest.mark.parametrize("down", ["--approach 0 0 -1", "--pitch -90deg"])
def test_ik_aims_the_tool(command, down):
    _, answer, _ = command(f"ik ksr10 --xyz 106.474mm 106.474mm -71.563mm {down} --json")
    assert_allclose(answer["solutions"], [radians([45, -30, 80, 40])], atol=1e-4)


def test_ik_without_a_solution_exits_with_1_and_the_reason(command):
    code, answer, err = command("ik articulated --xyz 500mm 0 30mm --json")
    assert (code, answer["solutions"], answer["reason"]) == (1, [], "OUT_OF_REACH")
    assert err == f"{answer['message']}\n"
    code, out, _ = command("ik articulated --xyz 500mm 0 30mm --nearest")
    assert code == 1 and "nearest, 100.0 mm away" in out
    assert command("ik articulated --xyz 500mm 0 30mm --position-tolerance 11 cm")[0] == 0


def test_path_follows_and_plots_the_l(command, tmp_path):
    code, answer, _ = command(f"{L_PATH} --json --plot path.png")
    assert (code, len(answer["times"]), len(answer["velocities"])) == (0, 37, 37)
    assert_allclose(answer["xyz"][24::12], [[0.25, 0, 0.07], [0.25, 0.03, 0.07]], atol=1e-9)
    assert imread(tmp_path / "path.png").std() > 0
    assert command(f"{L_PATH} --speed 30 mm/s")[1].startswith("90.0 mm in 3.00 s, 13 samples.")


def test_a_refused_path_gives_the_place_and_no_picture(command, tmp_path):
    code, _, err = command("path cylindrical --start 0 0 0.1 0 --by 0 0 0.6 --plot path.png")
    assert code == 1 and not list(tmp_path.iterdir())
    assert 'takes "lift" past its limit of 431.8 mm at (72.5 mm, 632.0 mm, 308.4 mm)' in err


def test_describe_gives_class_reach_stroke_and_resolution(command):
    _, answer, _ = command("describe cylindrical --json")
    reach = math.hypot(0.1005, 1.1162)
    assert (answer["class"], answer["kinds"]) == ("cylindrical", "RPPR")
    assert answer["reach"]["horizontal"] == pytest.approx(reach)
    assert answer["stroke"]["vertical"] == pytest.approx(0.4318 + 2 * 0.028)
    assert answer["resolution"]["joints"]["waist"] == pytest.approx(reach * 0.0508 / 80.5)


def test_describe_plots_the_envelope_and_owns_up_to_assumed_counts(command, tmp_path):
    (tmp_path / "rig.yaml").write_text("arm: {joints: [{name: j, type: revolute, a: 1 m}]}")
    code, out, _ = command("describe rig.yaml --plot envelope.png")
    assert code == 0 and "is assumed" in out
    assert imread(tmp_path / "envelope.png").std() > 0


def test_urdf_prints_the_model(command):
    assert '<link name="tool0" />' in command("urdf scara")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fk cylindrical 30 0 0 0", 'waist: a bare 30 is read as 30 rad. Write "30 deg"'),
        ("fk cylindrical 0 10deg 0 0", 'lift: "deg" is not a unit of length'),
        ("fk cylindrical 0 0", "expected 4 (waist, lift, reach, wrist), but got 2"),
        ("fk cylindrical 0 nan 0 0", 'cannot read "nan"'),
        ("fk ball 0", 'has no "arm" section'),
        ("ik ksr10 --xyz 200 100 100", 'Write "200 mm"'),
        ("ik ksr10 --xyz 0 0 0 --pitch 0 --rpy 0 0 0", "not allowed with"),
        ("ik ksr10 --xyz 0 0 0 --approach 0 0 0", "approach is zero"),
        ("path ksr10 --xyz 0.2 0 0.1", "there is no line"),
        (f"{L_PATH} --speed 0", "above 0"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(command, line, message):
    code, out, err = command(line)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
