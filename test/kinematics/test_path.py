import math
from pathlib import Path

import numpy as np
import pytest
from numpy import radians
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation, Slerp

from mouse_arm import InputError, load_rig
from mouse_arm.kinematics import PathError

CYLINDRICAL, ARTICULATED, KSR10, GANTRY, SCARA = (
    load_rig(name).arm for name in ("cylindrical", "articulated", "ksr10", "gantry", "scara")
)
UR5 = load_rig(Path(__file__).parents[2] / "benchmarks/arms/ur5.yaml").arm


def tool(arm, q):
    return arm.fk(q)[..., :3, 3]


def assert_straight(arm, path, end):
    line = np.linspace(tool(arm, path.positions[0]), end, len(path.times))
    assert_allclose(tool(arm, path.positions), line, atol=1e-9)
    assert (arm.chain.lower <= path.positions).all() and (path.positions <= arm.chain.upper).all()


def refusal(arm, start, target, **options):
    # One sample for the whole line: what lies between samples must be found as well.
    with pytest.raises(PathError) as caught:
        arm.path(start, target, 1.0, step=10, **options)
    return caught.value


def test_the_papers_l_path():
    start = KSR10.ik([0.25, 0, 0.13], pitch=0).solutions[0]
    path = KSR10.path(start, [[0.25, 0, 0.07], [0.25, 0.03, 0.07]], 0.01, step=0.25, pitch=0)
    assert_allclose(path.times, np.arange(37) * 0.25, atol=1e-9)
    travel = 0.01 * path.times
    corner = np.column_stack([0 * travel, (travel - 0.06).clip(0), -travel.clip(0, 0.06)])
    assert_allclose(tool(KSR10, path.positions) - [0.25, 0, 0.13], corner, atol=1e-9)
    assert_allclose(path.positions[:, 1:].sum(axis=1), 0, atol=1e-9)
    assert_allclose(
        path.velocities[1:-1], (path.positions[2:] - path.positions[:-2]) / 0.5, 0, 1e-9
    )
    twist = KSR10.jacobian(path.positions[10]) @ path.velocities[10]
    assert_allclose(twist, [0, 0, -0.01, 0, 0, 0], atol=1e-5)


def test_a_corner_is_a_sample_and_the_speed_is_kept():
    path = GANTRY.path([0.1, 0.1, 0, 0], [[0.283, 0, 0.1], [0.283, 0, 0.117]], 0.1)
    steps = np.linalg.norm(np.diff(tool(GANTRY, path.positions), axis=0), axis=1)
    assert_allclose(steps / np.diff(path.times), 0.1)
    assert np.diff(path.times).max() <= 0.1
    assert path.times[-1] == pytest.approx(0.5)


@pytest.mark.parametrize("elbow", [1.5, -1.5])
def test_a_path_stays_on_the_branch_of_its_start(elbow):
    path = ARTICULATED.path([0, -elbow / 2, elbow], [0.1, 0.3, 0.2], 0.2)
    assert_straight(ARTICULATED, path, [0.1, 0.3, 0.2])
    assert (np.sign(path.positions[:, 2]) == np.sign(elbow)).all()


def test_a_line_to_a_position_does_not_tip_the_tool():
    path = CYLINDRICAL.path([0.2, 0.1, 0.2, 1.0], [-0.6, 0.6, 0.2], 0.5)
    assert_straight(CYLINDRICAL, path, [-0.6, 0.6, 0.2])
    assert_allclose(path.positions[:, 3], 1.0, atol=1e-6)


def test_the_orientation_gives_way_where_only_a_position_is_asked_for():
    start, end = KSR10.ik([0.25, 0, 0.13], pitch=0).solutions[0], [0.15, 0, -0.05]
    assert not KSR10.ik(end, pitch=0)
    assert_straight(KSR10, KSR10.path(start, end, 0.1), end)


def test_a_line_may_run_along_limits():
    end = tool(CYLINDRICAL, [0, 0.4318, 0, 0])
    assert_straight(CYLINDRICAL, CYLINDRICAL.path([0, 0, 0, 0], end, 0.2), end)


@pytest.mark.parametrize(
    ("arm", "start", "end"),
    [
        (CYLINDRICAL, [0.2, 0.1, 0.3, 0.1], [1.2, 0.3, 0.4, 2.0]),
        (KSR10, [-0.4, -1.0, 1.2, 0.3], [0.5, -0.6, 1.0, -0.4]),
        (SCARA, [-0.5, 1.0, 0.02, 0], [0.3, 1.8, 0.1, 2.0]),
        (GANTRY, [0.1, 0.1, -0.5, 0], [0.3, 0.4, 0.6, 1.0]),
    ],
)
def test_a_small_arm_goes_straight_from_pose_to_pose(arm, start, end):
    path = arm.path(start, arm.fk(end), 0.2)
    assert_straight(arm, path, tool(arm, end))
    assert_allclose(path.positions[-1], end, atol=1e-7)


def test_a_six_joint_arm_turns_its_tool_evenly():
    ends = np.array([[0, -1.2, 1.4, -1.5, -1.4, 0], [0.6, -1.0, 1.0, -1.2, -1.0, 0.5]])
    path = UR5.path(ends[0], UR5.fk(ends[1]), 0.2)
    turns = Slerp(path.times[[0, -1]], Rotation.from_matrix(UR5.fk(ends)[:, :3, :3]))(path.times)
    assert_allclose(UR5.fk(path.positions)[:, :3, :3], turns.as_matrix(), atol=1e-9)


def test_a_tool_that_points_down_can_rise_to_a_pitch():
    end = radians([30, -40, 70, 10])
    path = KSR10.path(radians([45, -30, 80, 40]), tool(KSR10, end), 0.1, pitch=radians(-40))
    assert_allclose(path.positions[-1], end, atol=1e-7)


def test_a_limit_between_two_reachable_ends_is_refused_with_the_place():
    start, end = [0, 0.1, 0.1, 0], CYLINDRICAL.fk([math.pi / 2, 0.1, 0.1, 0])
    error = refusal(CYLINDRICAL, start, end)
    assert 'takes "reach" past its limit of 0.0 mm' in str(error)
    assert math.hypot(*error.place[:2]) == pytest.approx(math.hypot(0.0725, 0.532), abs=1e-3)
    assert error.distance == pytest.approx(math.dist(error.place, tool(CYLINDRICAL, start)))


def test_a_line_over_the_base_axis_is_refused_there():
    start = ARTICULATED.ik([0.1, 0, 0.3]).solutions[0]
    error = refusal(ARTICULATED, start, [[0.05, 0, 0.3], [-0.1, 0, 0.3]])
    assert "line 2 meets a singularity" in str(error)
    assert_allclose([*error.place, error.distance], [0, 0, 0.3, 0.1], atol=1e-3)


def test_a_line_out_of_reach_ends_at_full_stretch():
    error = refusal(ARTICULATED, ARTICULATED.ik([0.3, 0, 0.03]).solutions[0], [0.45, 0, 0.03])
    assert_allclose(error.place, [0.4, 0, 0.03], atol=1e-4)
    assert str(error).endswith("the position is out of reach by 50.0 mm.")


def test_a_line_cannot_change_branch():
    error = refusal(KSR10, [0, -0.5, 0.6, 0], [0.25, 0, 0.13], approach=[0, 1, 0])
    assert "approach direction" in str(error)
    error = refusal(ARTICULATED, [0, -0.5, 1.0], ARTICULATED.fk([0.3, 0.5, -1.0]))
    assert "ends without that orientation" in str(error)


def test_other_lines_that_cannot_be_followed():
    assert "starts in a singularity" in str(refusal(ARTICULATED, [0, 0, 0], [0.3, 0, 0]))
    assert "leaves the arm's reach" in str(refusal(GANTRY, [0, 0, 0, 0], [0.3, 0.1, 0.1]))
    assert "no length" in str(refusal(GANTRY, [0, 0, 0, 0], GANTRY.fk([0, 0, 0, 1])))


def test_a_line_to_where_the_tool_is_has_one_sample():
    path = GANTRY.path([0.1, 0.1, 0, 0], [0.25, 0, 0.1], 0.1)
    assert (path.times.tolist(), path.velocities.tolist()) == ([0], [[0, 0, 0, 0]])


@pytest.mark.parametrize(
    ("start", "speed", "message"),
    [
        ([-0.1, 0, 0, 0], 0.1, 'Outside the limits: "lift"'),
        ([0, 0, 0], 0.1, "length 3"),
        ([0, 0, 0, 0], 0, "above 0"),
        ([0, 0, 0, 0], math.nan, "above 0"),
        ([0, 0, 0, 0], 1e-9, "higher speed"),
    ],
)
def test_a_malformed_path_is_refused(start, speed, message):
    with pytest.raises(InputError, match=message):
        GANTRY.path(start, [0.3, 0, 0.1], speed)
