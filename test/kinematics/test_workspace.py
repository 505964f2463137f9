import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mouse_arm import load_rig
from mouse_arm.kinematics.workspace import Workspace


def workspace(name):
    return Workspace(load_rig(name).arm.chain)


def test_the_cylindrical_arms_reach_and_stroke_follow_from_its_table():
    extents = workspace("cylindrical").extents()
    radius = math.hypot(0.0725 - 0.028, 0.532), math.hypot(0.0725 + 0.028, 0.532 + 0.5842)
    assert_allclose(extents["radius"], radius, atol=1e-6)
    assert_allclose(extents["z"], [-0.1235, 0.125 + 0.4318 - 0.2205 + 0.028], atol=1e-6)


def test_a_scaras_inner_radius_is_set_by_its_elbow_limit():
    folded = math.sqrt(0.225**2 + 0.175**2 + 2 * 0.225 * 0.175 * math.cos(math.radians(145)))
    assert_allclose(workspace("scara").extents()["radius"], [folded, 0.4], atol=1e-6)


def test_resolution_is_worst_at_full_stretch():
    resolution = workspace("articulated").resolution([1e-3] * 3)
    assert_allclose(resolution.by_joint, [0.4e-3, 0.4e-3, 0.2e-3], rtol=1e-5)
    assert resolution.together == pytest.approx(math.hypot(0.4e-3, 0.6e-3), rel=1e-5)


def test_an_articulated_arm_is_singular_when_stretched_and_over_its_base():
    points = workspace("articulated").singular_positions()
    stretched = np.abs(np.linalg.norm(points - [0, 0, 0.03], axis=1) - 0.4) < 1e-4
    over_base = np.hypot(points[:, 0], points[:, 1]) < 1e-4
    assert (stretched | over_base).all()
    assert min(stretched.sum(), over_base.sum()) > 100


def test_the_cylindrical_arm_is_singular_nowhere():
    assert len(workspace("cylindrical").singular_positions()) == 0


def test_the_margin_falls_to_zero_as_the_elbow_straightens():
    arm = load_rig("scara").arm
    margins = [arm.mobility([0, elbow, 0, 0]).margin for elbow in (1, 0.1, 0.01, 0)]
    assert margins == sorted(margins, reverse=True)
    assert margins[1] / margins[2] == pytest.approx(10, rel=0.01)
    assert margins[3] == pytest.approx(0, abs=1e-12)
