import re
from contextlib import closing
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from recordings import write_recording

from mouse_arm import InputError, load_rig
from mouse_arm.nodes.sources import open_source
from mouse_arm.recording.access import open_recording

TABLE = """\
name,type,a (mm),alpha (deg),d (mm),theta (deg),lower (deg or mm),upper (deg or mm)
waist,R,0,0,125,0,0,190
lift,P,72.5,-90,0,0,0,431.8
reach,P,220.5,0,0,90,0,584.2
wrist,R,28,0,532,0,0,300
"""

fuzzing = settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "arm.csv").write_bytes(text.encode(encoding))
    return load_rig(tmp_path / "arm.csv").arm


def assert_is_cylindrical(arm):
    for joint, expected in zip(arm.joints, load_rig("cylindrical").arm.joints, strict=True):
        assert np.hstack(astuple(joint)[1:]) == pytest.approx(np.hstack(astuple(expected)[1:]))
    assert not arm.modified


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
def test_a_table_is_read_in_the_ways_that_people_write_one(tmp_path, text):
    assert_is_cylindrical(read(tmp_path, text))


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
        ("reach", "lift", 4, 'two joints are named "lift"'),
        (TABLE, "time,a_x,a_y\n", 1, "no header of a DH table"),
    ],
)
def test_a_doubtful_table_is_refused_with_line_and_cause(tmp_path, right, wrong, line, message):
    with pytest.raises(InputError, match=f"arm.csv:{line}: .*{re.escape(message)}"):
        read(tmp_path, TABLE.replace(right, wrong, 1))


@fuzzing
@given(st.integers(0, len(TABLE)), st.integers(0, 9), st.text(' \t\n,;"-+.1qd(°', max_size=3))
def test_a_damaged_table_is_read_or_refused_by_name(tmp_path, start, length, patch):
    try:
        assert read(tmp_path, TABLE[:start] + patch + TABLE[start + length :]).joints
    except InputError as error:
        assert str(error).startswith(str(tmp_path / "arm.csv"))
