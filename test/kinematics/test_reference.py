"""The values of the sources. docs/kinematics.md lists the misprints that are corrected here."""

import math

import numpy as np
import pytest
from numpy import cos, radians, sin
from numpy.testing import assert_allclose

from mouse_arm import load_rig
from mouse_arm.kinematics import Arm, Joint, Reason, pose_from_xyz_rpy
from mouse_arm.kinematics.transforms import inverse

CYLINDRICAL, ARTICULATED, KSR10, GANTRY, SCARA = (
    load_rig(name).arm for name in ("cylindrical", "articulated", "ksr10", "gantry", "scara")
)
QUARTER, TURN = math.pi / 2, (-math.pi, math.pi)


def includes(found, q, atol=1e-9):
    return any(np.allclose(solution, q, rtol=0, atol=atol) for solution in found.solutions)


@pytest.mark.parametrize(
    ("arm", "q", "xyz"),
    [
        (CYLINDRICAL, [0, 0, 0, 0], [0.0725, 0.532, -0.1235]),
        (CYLINDRICAL, [radians(30), 0.2, 0.3, radians(45)], [-0.370360, 0.746884, 0.084701]),
        (CYLINDRICAL, [math.pi, 0.1, 0.1, 0], [-0.0725, -0.632, -0.0235]),
        (ARTICULATED, radians([45, -90, 45]), [0.1, 0.1, 0.371421]),
        (GANTRY, [0.1, 0.2, radians(30), radians(45)], [0.329904, 0, 0.025]),
    ],
)
def test_tool_positions(arm, q, xyz):
    assert_allclose(arm.fk(q)[:3, 3], xyz, atol=6e-7)


def test_the_limits_are_the_papers():
    assert_allclose(CYLINDRICAL.chain.lower, 0)
    assert_allclose(CYLINDRICAL.chain.upper, [radians(190), 0.4318, 0.5842, radians(300)])
    assert_allclose([-KSR10.chain.lower, KSR10.chain.upper], radians([[135, 105, 150, 50]] * 2))


def test_the_articulated_arms_rotation():
    rows = [[0.5, 0.5, -0.7071], [0.5, 0.5, 0.7071], [0.7071, -0.7071, 0]]
    assert_allclose(ARTICULATED.fk(radians([45, -90, 45]))[:3, :3], rows, atol=1e-4)


@pytest.mark.parametrize("waist", [0, 90, 180, 185, 190])
@pytest.mark.parametrize("wrist", [0, 180, 270, 300])
def test_the_cylindrical_arm_is_solved_where_the_papers_equations_fail(waist, wrist):
    q = [radians(waist), 0.1, 0.2, radians(wrist)]
    assert_allclose(CYLINDRICAL.ik(CYLINDRICAL.fk(q)).solutions, [q], atol=1e-9)


def test_a_pose_rounded_to_a_millimetre_is_solved_at_that_tolerance():
    q = [radians(30), 0.2, 0.3, radians(45)]
    pose = CYLINDRICAL.fk(q)
    pose[:3, 3] = pose[:3, 3].round(3)
    assert includes(CYLINDRICAL.ik(pose, position_tolerance=1e-3), q, atol=1e-3)
    assert not CYLINDRICAL.ik(pose, position_tolerance=1e-6, orientation_tolerance=1e-6)


@pytest.mark.parametrize(("arm", "xyz"), [(KSR10, [0.2, 0.1, 0.1]), (GANTRY, [0.35, 0, 0.3])])
def test_a_position_is_solved_though_a_freedom_is_left_over(arm, xyz):
    assert_allclose(arm.fk(arm.ik(xyz).solutions[0])[:3, 3], xyz, atol=1e-9)


@pytest.mark.parametrize("down", [{"approach": [0, 0, -1]}, {"pitch": -QUARTER}])
def test_the_ksr10_points_down(down):
    found = KSR10.ik([0.106474, 0.106474, -0.071563], **down)
    assert includes(found, radians([45, -30, 80, 40]), atol=2e-5)


def test_the_ksr10_reaches_the_position_but_not_the_identity_orientation():
    found = KSR10.ik(pose_from_xyz_rpy([0.2, 0.1, 0.1]))
    assert (found.solutions, found.reason) == ([], Reason.ORIENTATION)
    assert "the position is reachable, but not with that orientation" in found.message


def test_the_articulated_arm_has_four_branches():
    found = ARTICULATED.ik([0.2, 0, 0.23])
    branches = radians([[0, 0, -90], [0, -90, 90], [180, -90, -90], [180, 180, 90]])
    assert_allclose(found.solutions, branches, atol=1e-9)


def test_a_polar_arm():
    arm = Arm(
        (
            Joint("waist", True, TURN, alpha=-QUARTER, d=0.1),
            Joint("shoulder", True, TURN, alpha=QUARTER),
            Joint("reach", False, (0, 0.5)),
        )
    )
    assert arm.family == "polar"
    assert includes(arm.ik([0.2, 0, 0.3]), [0, radians(45), 0.282843], atol=1e-6)


def test_a_length_is_never_wrapped_like_an_angle():
    assert_allclose(Arm((Joint("slide", False, (0, 10)),)).ik([0, 0, 5]).solutions, [[5]])


def test_a_level_tool_has_the_wrist_undo_shoulder_and_elbow():
    ((_, shoulder, elbow, wrist), *_) = KSR10.ik([0.25, 0.05, 0.13], pitch=0).solutions
    assert wrist == pytest.approx(-(shoulder + elbow), abs=1e-9)


@pytest.mark.parametrize("shoulder", [0, -40, -90])
def test_the_stretched_ksr10_has_rank_3(shoulder):
    mobility = KSR10.mobility(radians([20, shoulder, 0, 0]))
    assert (mobility.rank, mobility.freedoms, mobility.singular) == (3, 4, True)


def test_the_bent_ksr10_is_not_singular_over_its_base():
    q = KSR10.ik([0, 0, 0.33]).solutions[0]
    assert abs(q[2]) > 0.1
    assert KSR10.mobility(q).rank == 4


def test_the_ksr10s_jacobian_in_cylindrical_coordinates_is_equation_21():
    q = radians([25, -50, 70, 10])
    links, slopes = np.array([0.09, 0.113, 0.1]), np.cumsum(q[1:])
    # From the shoulder, the elbow and the wrist to the tool.
    r, z = (np.cumsum(part[::-1])[::-1] for part in (links * cos(slopes), -links * sin(slopes)))
    rows = [[0, *z], [r[0], 0, 0, 0], [0, *-r], [0, 0, 0, 0], [0, 1, 1, 1], [1, 0, 0, 0]]
    assert_allclose(KSR10.jacobian(q, cylindrical=True), rows, atol=1e-12)


def test_the_gantrys_arm_matrix_and_tool_configuration():
    q = q1, q2, q3, q4 = 0.1, 0.2, 0.5, -0.8
    x, z, scale = 0.15 * cos(q3) + q2, q1 - 0.15 * sin(q3), math.exp(q4 / math.pi)
    matrix = [
        [sin(q3) * cos(q4), -sin(q3) * sin(q4), cos(q3), x],
        [-sin(q4), -cos(q4), 0, 0],
        [cos(q3) * cos(q4), -cos(q3) * sin(q4), -sin(q3), z],
        [0, 0, 0, 1],
    ]
    w = [x, 0, z, scale * cos(q3), 0, -scale * sin(q3)]
    assert_allclose(GANTRY.fk(q), matrix, atol=1e-12)
    assert_allclose(GANTRY.tool_configuration(q), w, atol=1e-12)
    assert_allclose(GANTRY.ik_tool_configuration(w).solutions, [q], atol=1e-9)


def test_a_scaras_tool_configuration_points_down():
    w = SCARA.tool_configuration([0.3, -1.0, 0.05, 2.0])
    assert_allclose(w[3:], [0, 0, -math.exp(2.0 / math.pi)], atol=1e-12)


def test_an_articulated_arm_with_a_roll_wrist():
    arm = Arm(
        (
            Joint("waist", True, TURN, alpha=-QUARTER, d=0.3),
            Joint("shoulder", True, TURN, a=0.25),
            Joint("elbow", True, TURN, alpha=-QUARTER),
            Joint("roll", True, TURN, d=0.2),
        )
    )
    q = radians([30, -40, 25, 100])
    assert (arm.family, arm.has_closed_form) == ("articulated", True)
    assert includes(arm.ik(arm.fk(q)), q)
    assert includes(arm.ik_tool_configuration(arm.tool_configuration(q)), q)
    assert len(arm.ik(arm.fk(q)[:3, 3]).solutions) == 4


@pytest.mark.parametrize(
    ("angle", "point"), [(QUARTER, [3, 0, -4]), (math.pi / 3, [3, 2, -2 * math.sqrt(3)])]
)
def test_example_2_3_a_point_in_a_turned_frame(angle, point):
    seen = inverse(pose_from_xyz_rpy(rpy=[angle, 0, 0])) @ [3, 4, 0, 1]
    assert_allclose(seen[:3], point, atol=1e-12)


def test_example_2_5_turns_about_fixed_axes():
    pose = pose_from_xyz_rpy(rpy=[QUARTER, -QUARTER, QUARTER])
    assert_allclose(pose[:3, :3], [[0, 0, 1], [0, -1, 0], [1, 0, 0]], atol=1e-12)


def test_examples_2_6_and_2_7_translations_and_their_order():
    assert_allclose(pose_from_xyz_rpy([5, -3, 0]) @ [0, 0, 10, 1], [5, -3, 10, 1])
    pose = pose_from_xyz_rpy(rpy=[0, 0, math.pi]) @ pose_from_xyz_rpy([0, 3, 0])
    assert_allclose(pose @ [1, 0, 0, 1], [-1, -3, 0, 1], atol=1e-12)


def test_example_2_9_an_inverse_transform():
    undone = inverse(pose_from_xyz_rpy([0, 2, 2], [0, 0, QUARTER]))
    assert_allclose(undone[:3], [[0, 1, 0, -2], [-1, 0, 0, 0], [0, 0, 1, -2]], atol=1e-12)
    assert_allclose(undone @ [0, 1, 0, 1], [-1, 0, -2, 1], atol=1e-12)
