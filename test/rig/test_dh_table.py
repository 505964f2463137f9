import json
import re
import subprocess
import sys
from contextlib import closing
from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from recordings import write_recording

from mouse_arm import InputError, load_rig
from mouse_arm.recording.mcap.open import open_recording
from mouse_arm.ros.sources import open_source

TABLE = """\
name,type,a (mm),alpha (deg),d (mm),theta (deg),lower (deg or mm),upper (deg or mm)
waist,R,0,0,125,0,0,190
lift,P,72.5,-90,0,0,0,431.8
reach,P,220.5,0,0,90,0,584.2
wrist,R,28,0,532,0,0,300
"""

ignoring_warnings = pytest.mark.filterwarnings("ignore::UserWarning")

fuzzing = settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "arm.csv").write_bytes(text.encode(encoding))
    return load_rig(tmp_path / "arm.csv").arm


def assert_is_cylindrical(arm):
    for joint, expected in zip(arm.joints, load_rig("cylindrical").arm.joints, strict=True):
        expected = replace(expected, mass=0.0)  # a table gives no masses
        assert np.hstack(astuple(joint)[1:]) == pytest.approx(np.hstack(astuple(expected)[1:]))
    assert not arm.modified


@ignoring_warnings
@settings(fuzzing, max_examples=60)
@given(
    st.permutations(range(9)),
    st.sampled_from(",;\t"),
    st.sampled_from(["", "My arm, measured in May\n\n"]),
    st.sampled_from([str, str.upper]),
    st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_columns_come_in_any_order_and_dialect(tmp_path, order, delimiter, title, case, encoding):
    rows = [[*line.split(","), "notes"] for line in case(TABLE).splitlines()]
    text = "\r\n".join(delimiter.join(row[index] for index in order) for row in rows)
    text = text if delimiter == "," else text.replace(".", ",")
    assert_is_cylindrical(read(tmp_path, title + text, encoding))


@pytest.mark.parametrize(
    "text",
    [
        "i,θᵢ [°],d_i [cm],a_i [cm],α_i [°],min,max\n1,θ1,12.5,0,0,0,190°\n"
        "2,0,d2*,7.25,−90,0,431.8mm\n3,90,q3,22.05,0,0,584.2mm\n4,q4 + 0,53.2,2.8,0,0,300°\n",
        "type,a,alpha,d,theta,qmin,qmax\nrevolute,,,0.125,,0,190 deg\n,,,,,,\n"
        "prismatic,0.0725,-pi/2,,,0,0.4318\nP,0.2205,,,pi/2,0,0.5842\nR,0.028,-,0.532,,0,5*pi/3",
        TABLE.replace(
            TABLE.splitlines()[0], "Joint,Type,a,alpha,d,theta,min,max\n,,mm,°,mm,°,°/mm,°/mm"
        ),
    ],
    ids=["textbook", "SI", "row of units"],
)
@pytest.mark.filterwarnings("error")
def test_a_table_is_read_in_the_ways_that_people_write_one(tmp_path, text):
    assert_is_cylindrical(read(tmp_path, text))


@ignoring_warnings
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("extra", [("notes", ""), ("mass", "kg")])
def test_a_row_of_units_may_have_another_column_beside_it(tmp_path, delimiter, extra):
    title, unit = extra
    header = f"name,type,a,alpha,d,theta,min,max,{title}\n,,mm,°,mm,°,°/mm,°/mm,{unit}\n"
    rows = "".join(f"{row},2\n" for row in TABLE.splitlines()[1:])
    assert_is_cylindrical(read(tmp_path, (header + rows).replace(",", delimiter)))


@pytest.mark.parametrize("minus", "-−–")
def test_any_minus_gives_an_offset_or_marks_an_empty_cell(tmp_path, minus):
    (joint,) = read(tmp_path, f"a,alpha,d,theta\n1,0,{minus},q1 {minus} 90°").joints
    assert (joint.d, joint.theta) == pytest.approx((0, -np.pi / 2))


def test_subscripts_give_the_modified_convention_and_a_variable_its_offset(tmp_path):
    arm = read(tmp_path, "i,alpha(i-1),a_{i-1},d,theta\n1,0,0,0,q1\n2,90°,0.3,0.1,q2 - 90°")
    assert list(arm.names) == ["joint_1", "joint_2"]
    # Rx(90°) Tx(0.3) Rz(-90°) Tz(0.1), by hand.
    expected = [[0, 1, 0, 0.3], [0, 0, -1, -0.1], [-1, 0, 0, 0], [0, 0, 0, 1]]
    assert arm.fk([0, 0]) == pytest.approx(np.array(expected))


def test_a_recording_of_such_an_arm_holds_its_rig(tmp_path):
    pytest.importorskip("rosbags")
    read(tmp_path, TABLE)
    rig = load_rig(tmp_path / "arm.csv")
    with closing(open_source(rig, "sim", 0)) as device:
        write_recording(tmp_path / "run.mcap", rig, [device.counts()])
    assert_is_cylindrical(open_recording(tmp_path / "run.mcap").rig().arm)


@pytest.mark.parametrize(
    ("right", "wrong", "line", "message"),
    [
        ("alpha (deg)", "twist (deg)", 1, 'no column "alpha"'),
        ("theta (deg)", "teta (deg)", 1, 'what the column "teta (deg)" holds'),
        ("theta (deg)", "theta (grad)", 1, 'what the column "theta (grad)" holds'),
        ("name,", "offset,", 1, 'what the column "offset" holds'),
        ("name,", "D,", 1, 'both "D" and "d (mm)"'),
        ("a (mm)", "a(i-1) (mm)", 1, "modified convention?"),
        ("name,", "Modified DH\nname,", 2, "modified convention?"),
        ("d (mm)", "d", 2, '125 under "d" has no unit of length'),
        ("upper (deg or mm)", "upper (deg)", 3, 'name the column "upper (deg or mm)"'),
        ("72.5", "72,5", 3, "with a point"),
        ("532", '"1,532"', 5, "no grouping"),
        (TABLE, "type;a;alpha;d (mm)\nR;0;0;1.250", 2, "grouped in thousands"),
        ("125", "d1", 2, 'cannot read "d1"'),
        (",R,", ",,", 2, "revolute or prismatic?"),
        ("0,431.8", ",", 3, "needs both limits"),
        (",532,0,0,300\n", ",53", 5, "5 cells, and the header has 8"),
        ("waist", '"the\nwaist"', 2, "line break inside the quoted cell"),
        ("reach", "lift", 4, 'two joints are named "lift"'),
        (TABLE, "time,a_x,a_y\n", 1, "no header of a DH table"),
    ],
)
def test_a_doubtful_table_is_refused_with_line_and_cause(tmp_path, right, wrong, line, message):
    with pytest.raises(InputError, match=f"arm.csv:{line}: .*{re.escape(message)}"):
        read(tmp_path, TABLE.replace(right, wrong, 1))


def two_joints(titles, first, second, delimiter=","):
    """A table without limits, and with these further columns. A | parts their cells."""
    rows = [f"type|a (mm)|alpha|d|{titles}", f"R|300|0|0|{first}", f"R|200|0|0|{second}"]
    return "\n".join(rows).replace("|", delimiter)


@pytest.mark.parametrize(
    "title",
    [
        "{}_theta",
        "θ{}",
        "{} q",
        "theta{}",
        "q_i,{}",
        "Joint {} limit",
        "{}Angle",
        "{}imum position",
    ],
)
def test_limits_are_read_under_any_title_made_of_their_words(tmp_path, title):
    titles = "|".join(f"{title.format(end)} [deg]" for end in ("min", "max"))
    arm = read(tmp_path, two_joints(titles, "-45|90", "10|20", ";"))
    assert np.degrees([it.limits for it in arm.joints]).ravel() == pytest.approx([-45, 90, 10, 20])


BY_VARIABLE = """\
type,a,alpha,d,theta_min (deg),theta_max (deg),dmin (mm),dmax (mm)
R,30 cm,0,0,-90,45,0,0
P,0,0,0,-,-,20,150
"""


@pytest.mark.filterwarnings("error")
def test_each_kind_of_joint_may_have_its_own_limit_columns(tmp_path):
    turning, sliding = read(tmp_path, BY_VARIABLE).joints
    assert (*turning.limits, *sliding.limits) == pytest.approx((-np.pi / 2, np.pi / 4, 0.02, 0.15))
    with pytest.raises(InputError, match=r"arm\.csv:3: .theta_min .deg.. limits theta, but"):
        read(tmp_path, BY_VARIABLE.replace("-,-", "-5,5"))


def test_a_limit_given_twice_must_be_the_same(tmp_path):
    text = two_joints("min (deg)|max (deg)|max q (rad)", "0|90|1.57", "0|45|0.785")
    assert read(tmp_path, text).joints[1].limits == pytest.approx((0, np.pi / 4))
    with pytest.raises(InputError, match=r"arm\.csv:3: .* give different limits"):
        read(tmp_path, text.replace("0.785", "0.5"))


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("soft min|soft max", "10|90"),
        ("min|max|softMax", "0|1|0.5"),
        ("qlim", "[-1 1]"),
        ("lb|ub", "0|1"),
        ("travel", "270"),
        ("alpha max", "1"),
        ("Bereich", "±170°"),
        ("notes", "-90 to 90"),
        ("CW|CCW", "170|-170"),
        ("límite", "90"),
        ("von|bis", "-90|90"),
        ("", "-90|90"),
    ],
)
def test_a_column_that_looks_like_a_limit_is_never_skipped(tmp_path, titles, cells):
    with pytest.raises(InputError, match=r"arm\.csv:1: .*looks like a joint limit"):
        read(tmp_path, two_joints(titles, cells, cells, ";"))


def with_column(title, cell):
    header, *rows = TABLE.splitlines()
    return "\n".join([f"{header},{title}", *(f"{row},{cell}" for row in rows)])


NAMED = {
    '1: the column "direction" is not read': with_column("direction", -1),
    '1: the column "axis" is not read': with_column("axis", "z"),
    '1: the column "max (deg/s)" is not read': with_column("max (deg/s)", 90),
    '1: the columns "vMax", "torque limit" are': with_column("vMax,torque limit", "2,5"),
    '1: the column "stroke" is not read': with_column("stroke", 190),
    "1: the column 9 (no title) is not read": TABLE.replace(",", ";").replace("190", "190;flip"),
    "1: this line is not read. Limits go": f"The wrist's upper stop is at 280\n{TABLE}",
    "6: this line is not read. An offset": f"{TABLE}# the tool adds 40",
    "6: this line is not read. For the modified": f"{TABLE}# after Craig",
    "1: this line is not read. A joint's row": f"foot,R,0,0,50,0,0,90\n{TABLE}",
    "5: the header has 8 columns, and this row 9": TABLE.replace("0,300", "0,300,"),
}


@pytest.mark.parametrize("message", NAMED)
def test_what_is_not_read_is_named_and_the_table_still_opens(tmp_path, message):
    with pytest.warns(UserWarning) as caught:
        assert_is_cylindrical(read(tmp_path, NAMED[message]))
    assert any(f"{it.lineno}: {it.message}".startswith(message) for it in caught)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Lengths in cm\na,alpha,d,theta\n12,0,0,q1", "taken as metres and radians"),
        ("i,a,alpha,d,theta\n2,1,0,0,q2\n1,1,0,0,q1", "joint 1 follows joint 2"),
        ("a,alpha,d,theta (deg),θmin (deg),θmax (deg)\n1,0,0,q1-90,0,90", "If they include it"),
        (two_joints("Ixy|Ixz|play", "-1|2|±0.1°", "-3|4|±0.1°"), '"play" are not read'),
        (two_joints("起点|终点", "10|90", "10|90"), "not read.*turns from -180° to 180°"),
    ],
)
def test_an_assumption_that_the_table_puts_in_doubt_is_named(tmp_path, text, message):
    with pytest.warns(UserWarning, match=message):
        read(tmp_path, text)


@pytest.mark.filterwarnings("error")
def test_an_empty_column_and_a_plain_title_need_no_warning(tmp_path):
    assert_is_cylindrical(read(tmp_path, f"Arm 2, lengths in mm\n{with_column('soft max', '')}"))


def test_a_decimal_comma_does_not_pass_for_a_row_with_an_empty_last_cell(tmp_path):
    with pytest.raises(InputError, match=r"arm\.csv:3: .*Write decimals with a point"):
        read(tmp_path, "type,alpha,a (mm),d (mm),notes\nR,0,100,0,base\nR,0,72,5,40,\n")


def test_a_command_warns_on_standard_error_and_prints_one_object(tmp_path):
    (tmp_path / "arm.csv").write_text(with_column("mass", 2))
    command = [sys.executable, "-m", "mouse_arm", "fk", tmp_path / "arm.csv", *"0000", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert json.loads(done.stdout)["ok"]
    assert done.stderr.count('arm.csv:1: UserWarning: the column "mass" is not read.') == 1


@ignoring_warnings
@fuzzing
@given(st.integers(0, len(TABLE)), st.integers(0, 9), st.text(' \t\n,;"-+.1qd(°', max_size=3))
def test_a_damaged_table_is_read_or_refused_by_name(tmp_path, start, length, patch):
    try:
        assert read(tmp_path, TABLE[:start] + patch + TABLE[start + length :]).joints
    except InputError as error:
        assert str(error).startswith(str(tmp_path / "arm.csv"))
