import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation
from surfaces import seeded

from mouse_arm.surface.poses import PLANAR_POSES, ROTATIONS

MOTIONS = np.vstack([np.zeros(3), seeded().normal(size=(12, 3))])


def test_rotations_agree_with_scipy_at_every_step():
    poses, expected = ROTATIONS.integrate(ROTATIONS.identity, MOTIONS), Rotation.identity()
    for motion, pose in zip(MOTIONS, poses[1:], strict=True):
        expected = Rotation.from_rotvec(motion) * expected
        assert ROTATIONS.offset(pose) == pytest.approx(expected.as_rotvec())
        assert ROTATIONS.to_start(pose) == pytest.approx(expected.as_matrix().T)
    assert ROTATIONS.end(MOTIONS) == pytest.approx(poses[-1])


def test_planar_poses_agree_with_the_matrix_exponential_at_every_step():
    poses, expected = PLANAR_POSES.integrate(PLANAR_POSES.identity, MOTIONS), np.eye(3)
    for (x, y, turn), pose in zip(MOTIONS, poses[1:], strict=True):
        expected = expected @ expm(np.array([[0, -turn, x], [turn, 0, y], [0, 0, 0]]))
        yaw = math.atan2(expected[1, 0], expected[0, 0])
        assert PLANAR_POSES.offset(pose) == pytest.approx([*expected[:2, 2], yaw])


@pytest.mark.parametrize("steps", [1, 7, 1000])
def test_an_arc_ends_at_the_same_place_in_any_number_of_steps(steps):
    quarter_circle = np.tile([math.pi / 2, 0, math.pi / 2], (steps, 1)) / steps
    assert PLANAR_POSES.end(quarter_circle) == pytest.approx([1, 1, math.pi / 2])
