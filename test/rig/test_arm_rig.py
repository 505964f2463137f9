import math
import re

import pytest

from mouse_arm import InputError, load_rig

CYLINDRICAL = load_rig("cylindrical").path.read_text()


def test_the_cylindrical_rig_has_the_papers_resolutions():
    waist, lift, reach, wrist = (
        axis.sensor.scale for axis in load_rig("cylindrical").drivetrain.axes
    )
    assert (lift, reach) == pytest.approx((0.0508e-3, 0.0508e-3))
    assert (math.degrees(waist), math.degrees(wrist)) == pytest.approx((0.0362, 0.0756), abs=5e-5)


def test_an_arm_section_alone_is_a_complete_rig(tmp_path):
    path = tmp_path / "rig.yaml"
    path.write_text("arm:\n  joints:\n    - {name: x, type: prismatic, limits: [1 in, 3 in]}\n")
    rig = load_rig(path)
    assert rig.arm.joints[0].limits == pytest.approx((0.0254, 0.0762))
    assert rig.drivetrain is None


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("alpha: -90", "alfa: -90", 'joint "lift": unknown key "alfa". Did you mean "alpha"?'),
        ("wiring:", "wirng:", 'unknown key "wirng". Did you mean "wiring"?'),
        ("190 deg", "190", 'a bare 190 is read as 190 rad. Write "190 deg"'),
        ("[0 deg, 190 deg]", "[-10, 190 deg]", 'Give each value its unit, as in "-10 deg"'),
        ("d: 125 mm", "d: 125 mm, D: 1 mm", '"d" is given twice'),
        ("format: 1", "```yaml", "Markdown fence"),
        ("wiring:", "---\nwiring:", "a second document"),
        ("/dev/parport0", '"dev\\0"', "null character"),
        ("431.8 mm", "431.8", 'Write "431.8 mm"'),
        ("431.8 mm", "431,8 mm", "Write decimals with a point"),
        ("a: 72.5 mm", "a: 72,5 mm", "Write decimals with a point"),
        ("a: 72.5 mm", "a:72.5 mm", "needs a space after the colon"),
        ("d: 125 mm", "d: 125 deg", '"deg" is not a unit of length'),
        ("d: 125 mm", "d: 125 mm, d: 1 mm", '"d" is given twice'),
        ("[0 deg, 190 deg]", "[190 deg, 0 deg]", "the lower limit must come first"),
        ("[0 deg, 190 deg]", "190 deg", "expected a list"),
        ("name: reach", "name: lift", 'two joints are named "lift"'),
        ("name: reach", "name: <b>", "cannot be a name"),
        ("type: prismatic, a: 72", "type: prizmatic, a: 72", 'Did you mean "prismatic"?'),
        ("format: 1", "format: 2", "reads format 1"),
        ("pin: 13", "pin: 15", 'pin 15 is taken by the sensor of "waist"'),
        ("pin: 13", "pin: 2", "pin 2 is no input"),
        ("forward: 17", "forward: 11", "pin 11 is no output"),
        ("reverse: 5", "reverse: 17", "pin 17 is taken"),
        (", radius: 80.5 mm", "", '"radius" is missing'),
        ("pin: 13, step: 0.0508 mm", "pin: 13, step: 0.0508", "one count would be 50.8 mm"),
        ("15 deg/s", "0 deg/s", "must be more than 0"),
        ("15 deg/s", "15 rad/s", "counts a second"),
        ("15 deg/s", "15 deg/s, coast: 60", 'Did you mean "60 ms"?'),
        ("15 deg/s", "15 deg/s, dead_time: 2 ms", "both relays could be closed at once"),
        ("  joints:\n    - {name: waist", "\tjoints:\n    - {name: waist", "Use spaces"),
    ],
)
def test_a_mistake_is_refused_with_file_line_and_cause(tmp_path, right, wrong, message):
    path = tmp_path / "rig.yaml"
    path.write_text(CYLINDRICAL.replace(right, wrong, 1))
    line = CYLINDRICAL[: CYLINDRICAL.index(right)].count("\n") + 1
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}:{line}: .*{re.escape(message)}"):
        load_rig(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"format: 1", "describes no rig"),
        (b"- 1", "key: value"),
        (b"arm: {joints: [", "not valid YAML"),
        pytest.param(b"arm: " + b"[" * 5000, "nested over 32 deep", id="deep"),
        (b"arm: &a {joints: [*a]}", "names no whole value"),
        (b"PK\x03\x04", "control character"),
    ],
)
def test_a_file_that_is_no_rig_is_refused(tmp_path, content, message):
    (tmp_path / "rig.yaml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_rig(tmp_path / "rig.yaml")


def test_a_recording_in_the_place_of_a_rig_is_called_one(tmp_path):
    (tmp_path / "run.mcap").write_bytes(b"\x89MCAP0\r\n\x01")
    with pytest.raises(InputError, match=r"run\.mcap: is a recording.*--rig-file"):
        load_rig(tmp_path / "run.mcap")


def test_a_joint_cannot_take_the_grippers_name(tmp_path):
    (tmp_path / "rig.yaml").write_text(CYLINDRICAL.replace("wrist", "gripper"))
    with pytest.raises(InputError, match="Rename"):
        load_rig(tmp_path / "rig.yaml")


def test_a_misspelt_bundled_rig_gets_the_nearest_name():
    with pytest.raises(InputError, match='Did you mean "cylindrical"'):
        load_rig("cylindircal")
