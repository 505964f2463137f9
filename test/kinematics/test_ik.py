import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy import radians
from numpy.testing import assert_allclose

from benchmarks.ik_properties import broken_promises
from benchmarks.random_arms import SHAPES, random_arm
from mouse_arm import InputError, load_rig
from mouse_arm.kinematics import Arm, Joint, Reason, pose_from_xyz_rpy
from mouse_arm.kinematics.ik import numeric

CYLINDRICAL, ARTICULATED, KSR10, GANTRY, SCARA = (
    load_rig(name).arm for name in ("cylindrical", "articulated", "ksr10", "gantry", "scara")
)
LARGE_ARMS = sorted((Path(__file__).parents[2] / "benchmarks/arms").glob("*.yaml"))


@pytest.fixture(autouse=True)
def without_a_compiler(monkeypatch):
    monkeypatch.setattr(numeric, "_compiled_search", lambda: None)


def configurations(arm, count):
    return np.random.default_rng(0).uniform(
        arm.chain.lower, arm.chain.upper, (count, len(arm.joints))
    )


def changed(arm, index, **fields):
    joints = list(arm.joints)
    joints[index] = replace(joints[index], **fields)
    return replace(arm, joints=tuple(joints))


@pytest.mark.parametrize("shape", SHAPES)
def test_random_arms_keep_every_promise(shape):
    assert [broken for seed in range(4) for broken in broken_promises(shape, seed, 3)] == []


@pytest.mark.parametrize(
    ("shape", "seed"),
    [
        ("cylindrical with a roll", 14),  # a sliver of solutions between two limits
        ("cylindrical with a roll", 53),  # three joints on their limits
        ("polar with a roll", 35),  # an off-centre tool that points along the waist's axis
        ("articulated with a roll", 22),  # two branches 1.4° apart
    ],
)
def test_solutions_that_are_easy_to_miss_are_found(shape, seed):
    assert list(broken_promises(shape, seed, 3)) == []


@pytest.mark.parametrize("shape", SHAPES)
def test_the_family_comes_from_the_geometry(shape):
    for seed in range(5):
        assert random_arm(shape, np.random.default_rng(seed)).family == shape.split()[0]


def test_every_turn_of_a_long_range_is_returned_nearest_first():
    arm = changed(SCARA, 3, limits=(-10, 10))
    found = arm.ik(arm.fk([1.5, 2, 0.05, 1]), seed=[1.5, 2, 0.05, 6])
    assert_allclose([q[3] for q in found.solutions], [1 + math.tau, 1, 1 - math.tau])


def test_a_spare_freedom_is_spent_on_staying_near_the_seed():
    xyz, seed = [0.35, 0, 0.3], np.array([0.1, 0.3, 0.8, 0.5])
    pitch = np.linspace(*GANTRY.joints[2].limits, 100_001)
    every = np.column_stack(
        [0.3 + 0.15 * np.sin(pitch), 0.35 - 0.15 * np.cos(pitch), pitch, np.full_like(pitch, 0.5)]
    )
    nearest = every[np.linalg.norm(every - seed, axis=1).argmin()]
    assert_allclose(GANTRY.ik(xyz, seed).solutions, [nearest], atol=1e-4)


def test_a_twisted_small_arm_gets_its_branches_numerically():
    arm = changed(ARTICULATED, 1, alpha=0.01)
    found = arm.ik([0.2, 0, 0.23])
    assert (arm.has_closed_form, len(found.solutions)) == (False, 4)
    assert_allclose(arm.fk(found.solutions)[:, :3, 3], [[0.2, 0, 0.23]] * 4, atol=1e-9)


@pytest.mark.parametrize("file", LARGE_ARMS, ids=lambda file: file.stem)
def test_large_arms_are_solved_inside_their_limits_and_repeatably(file):
    arm = load_rig(file).arm
    for pose in arm.fk(configurations(arm, 30)):
        (q,) = arm.ik(pose).solutions
        assert_allclose(arm.fk(q), pose, atol=1e-9)
        assert (arm.chain.lower <= q).all() and (q <= arm.chain.upper).all()
    assert arm.ik(pose).solutions[0].tolist() == q.tolist()
    assert arm.ik([3, 0, 0]).reason is Reason.OUT_OF_REACH


def test_the_compiled_solver_gives_what_the_plain_one_does(monkeypatch):
    pytest.importorskip("numba")
    arm = load_rig(LARGE_ARMS[0]).arm
    poses = arm.fk(configurations(arm, 5))
    plain = [arm.ik(pose).solutions for pose in poses]
    monkeypatch.undo()
    assert_allclose([arm.ik(pose).solutions for pose in poses], plain, atol=1e-7)


@pytest.mark.parametrize("arm", [CYLINDRICAL, KSR10, SCARA, load_rig(LARGE_ARMS[0]).arm])
def test_a_tool_configuration_goes_both_ways(arm):
    q = configurations(arm, 5)
    for seed, w in zip(q, arm.tool_configuration(q), strict=True):
        assert_allclose(arm.ik_tool_configuration(w, seed).solutions[0], seed, atol=1e-7)


@pytest.mark.parametrize(
    ("arm", "xyz", "distance"),
    [
        (ARTICULATED, [0.3, 0.4, 0.03], "100.0 mm"),
        (KSR10, [0, 0.3, 0.47], "197.0 mm"),
        (KSR10, [0, 0.3, -0.33], "197.0 mm"),
        (GANTRY, [0.3, -0.02, 0.3], "20.0 mm"),
    ],
)
def test_out_of_reach_says_by_how_far(arm, xyz, distance):
    for target in (xyz, pose_from_xyz_rpy(xyz)):
        found = arm.ik(target)
        assert (found.solutions, found.reason, found.nearest) == ([], Reason.OUT_OF_REACH, None)
        assert found.message == f"No solution: the position is out of reach by {distance}."


def test_the_distance_is_the_least_over_all_branches():
    cloud = KSR10.fk(KSR10.chain.spread(20_000, on_limits=0.3))[:, :3, 3]
    for direction in np.random.default_rng(0).normal(size=(300, 3)):
        xyz = 0.55 * direction / np.linalg.norm(direction)
        said = float(KSR10.ik(xyz).message.split()[-2])
        assert said <= 1e3 * np.linalg.norm(cloud - xyz, axis=1).min() + 0.1


@pytest.mark.parametrize(
    ("q", "message"),
    [
        ([0.5, 0.2, 0.612, 1], '"reach" would need 612.0 mm, 27.8 mm past its limit of 584.2 mm.'),
        ([radians(200), 0.2, 0.3, 1], '"waist" would need 200.0°, 10.0° past its limit of 190.0°.'),
        ([0.5, 0.2, 0.3, radians(-5)], '"wrist" would need -5.0°, 5.0° past its limit of 0.0°.'),
    ],
)
def test_a_limit_is_named_with_the_excess(q, message):
    found = CYLINDRICAL.ik(CYLINDRICAL.fk(q))
    assert (found.reason, found.message) == (Reason.JOINT_LIMIT, f"No solution: {message}")


def test_the_nearest_configuration_is_never_a_success():
    found = ARTICULATED.ik([0.3, 0.4, 0.03], nearest=True)
    assert not found and not found.solutions
    assert_allclose(ARTICULATED.fk(found.nearest)[:3, 3], [0.24, 0.32, 0.03], atol=1e-5)


def test_the_nearest_configuration_keeps_a_position_that_can_be_reached():
    found = KSR10.ik(pose_from_xyz_rpy([0.2, 0.1, 0.1]), nearest=True)
    assert_allclose(KSR10.fk(found.nearest)[:3, 3], [0.2, 0.1, 0.1], atol=1e-9)


def test_the_tolerance_decides_what_counts_as_reached():
    assert ARTICULATED.ik([0.40009, 0, 0.03])
    assert not ARTICULATED.ik([0.40011, 0, 0.03])
    assert ARTICULATED.ik([0.409, 0, 0.03], position_tolerance=0.01)


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        ([0, math.nan, 0], {}, "NaN"),
        ([0, 0], {}, "shape"),
        ("far", {}, "numbers"),
        (np.diag([1, 1, -1, 1]), {}, "not a rotation"),
        (pose_from_xyz_rpy([1, 2, 3]).T, {}, "transposed"),
        (np.eye(4), {"pitch": 0}, "A pose fixes"),
        ([0, 0, 0], {"seed": [0, 0]}, "length 2, but the arm has 4 joints"),
        ([0, 0, 0], {"approach": [0, 0, 0]}, "approach is zero"),
        ([0, 0, 0], {"pitch": 45}, "from -90°"),
        ([0, 0, 0], {"pitch": "level"}, "one number"),
        ([0, 0, 0], {"orientation_tolerance": None}, "one number"),
        ([0, 0, 0], {"position_tolerance": -1}, "above 0"),
    ],
)
def test_a_malformed_request_is_refused(target, options, message):
    with pytest.raises(InputError, match=message):
        KSR10.ik(target, **options)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Arm(()), "at least one joint"),
        (lambda: replace(KSR10, tool_xyz=(0, 0)), "tool_xyz"),
        (lambda: replace(KSR10, tool_rpy=(0, math.nan, 0)), "tool_rpy"),
        (lambda: changed(KSR10, 0, limits=(1, 0)), "smaller first"),
        (lambda: changed(KSR10, 0, limits=(-math.inf, math.inf)), "all the way round"),
        (lambda: changed(KSR10, 2, a=math.nan), '"elbow" needs finite numbers'),
    ],
)
def test_a_malformed_arm_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_bare_wrist_is_solved_by_its_orientation():
    turn = (-math.pi, math.pi)
    arm = Arm(tuple(Joint(name, True, turn, alpha=math.pi / 2) for name in "abc"))
    pose = arm.fk([0.3, 1.0, -0.7])
    assert_allclose(arm.fk(arm.ik(pose).solutions), [pose] * 2, atol=1e-9)


def test_a_solve_loads_neither_ros_nor_a_heavy_library():
    program = (
        "import sys, mouse_arm; assert mouse_arm.load_rig('ksr10').arm.ik([0.2, 0.1, 0.1]); "
        "print(*{'rclpy', 'scipy', 'numba', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], timeout=60).strip() == b""
