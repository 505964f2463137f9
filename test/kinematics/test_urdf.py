"""The URDF, and through it FK and the Jacobian, against urdfdom, yourdfpy and MuJoCo."""

import io
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation
from tools import require_mujoco

from benchmarks.random_arms import SHAPES, random_arm
from mouse_arm import load_rig
from mouse_arm.kinematics.urdf.writer import arm_urdf

ROOT = Path(__file__).parents[2]
BUNDLED = ["cylindrical", "articulated", "ksr10", "gantry", "scara"]
ARMS = {
    **{name: load_rig(name).arm for name in BUNDLED},
    **{file.stem: load_rig(file).arm for file in sorted(ROOT.glob("benchmarks/arms/*.yaml"))},
    **{f"random {s}": random_arm(s, np.random.default_rng(n)) for n, s in enumerate(SHAPES)},
}


@pytest.mark.parametrize("name", BUNDLED)
def test_the_bundled_urdf_is_current(name):
    fix = f"./run urdf {name} > urdf/{name}.urdf"
    assert (ROOT / f"urdf/{name}.urdf").read_text() == load_rig(name).urdf(), fix


@pytest.mark.skipif(not shutil.which("check_urdf"), reason="needs liburdfdom-tools")
@pytest.mark.parametrize("name", ARMS)
def test_check_urdf_accepts_it(name, tmp_path):
    file = tmp_path / "arm.urdf"
    file.write_text(arm_urdf(ARMS[name], name))
    done = subprocess.run(["check_urdf", file], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")
    assert "root Link: base_link" in done.stdout
    assert done.stdout.split()[-1] == "tool0"


@pytest.mark.parametrize("name", ARMS)
def test_yourdfpy_agrees_on_the_tool_and_its_velocity(name):
    yourdfpy = pytest.importorskip("yourdfpy")
    arm = ARMS[name]
    model = yourdfpy.URDF.load(io.BytesIO(arm_urdf(arm, name).encode()), load_meshes=False)

    def pose(q):
        model.update_cfg(dict(zip(arm.names, q, strict=True)))
        return model.get_transform("tool0", "base_link").copy()

    limits = [(joint.limit.lower, joint.limit.upper) for joint in model.actuated_joints]
    assert limits == [joint.limits for joint in arm.joints]
    batch = np.random.default_rng(0).uniform(*np.transpose(limits), (20, len(limits)))
    assert_allclose(arm.fk(batch), [pose(q) for q in batch], rtol=0, atol=1e-9)

    columns = []
    for nudge in 1e-4 * np.eye(len(limits)):
        before, after = pose(batch[0] - nudge), pose(batch[0] + nudge)
        turn = Rotation.from_matrix(after[:3, :3] @ before[:3, :3].T).as_rotvec()
        columns.append(np.concatenate([after[:3, 3] - before[:3, 3], turn]) / 2e-4)
    assert_allclose(arm.jacobian(batch)[0].T, columns, atol=1e-7)


def test_yourdfpy_reads_the_rigs_masses_and_ratings():
    yourdfpy = pytest.importorskip("yourdfpy")
    model = yourdfpy.URDF.load(io.BytesIO(load_rig("cylindrical").urdf().encode()))
    assert model.validate()
    lift, waist = model.joint_map["lift"].limit, model.joint_map["waist"].limit
    assert (lift.effort, lift.velocity) == (400, 0.03)
    assert (waist.effort, waist.velocity) == pytest.approx((20, np.radians(15)))
    assert model.link_map["lift_link"].inertial.mass == 0.8


def test_what_the_rig_does_not_give_is_marked_as_a_placeholder():
    assert "placeholder" not in load_rig("articulated").urdf()
    assert load_rig(ROOT / "benchmarks/arms/ur5.yaml").urdf().count("placeholder") == 2 * 6


def in_mujoco(arm):
    mujoco = require_mujoco()
    model = mujoco.MjModel.from_xml_string(arm_urdf(arm, "arm"))
    return mujoco, model, mujoco.MjData(model)


def test_mujoco_finds_the_textbooks_torques_on_a_level_arm():
    mujoco, model, data = in_mujoco(replace(ARMS["articulated"], payload=0.05))
    mujoco.mj_forward(model, data)
    shoulder, elbow = 0.1 * 0.1 + 0.1 * 0.3 + 0.05 * 0.4, 0.1 * 0.1 + 0.05 * 0.2
    assert_allclose(-data.qfrc_bias / 9.81, [0, shoulder, elbow], atol=1e-9)


@pytest.mark.parametrize("name", ARMS)
def test_no_shape_jams_a_joint_in_mujoco(name):
    arm = ARMS[name]
    mujoco, model, data = in_mujoco(arm)

    def touching(q):
        """For each contact, how many joints lie between its two links."""
        data.qpos = q
        mujoco.mj_forward(model, data)
        return [abs(np.diff(model.geom_bodyid[contact.geom])[0]) for contact in data.contact]

    assert touching([joint.clamp(0) for joint in arm.joints]) == []
    assert not any(1 in touching(q) for q in arm.chain.spread(300, on_limits=0.1))


@pytest.mark.parametrize("name", BUNDLED)
def test_every_moving_link_of_a_bundled_arm_can_still_collide(name):
    _, model, _ = in_mujoco(ARMS[name])
    assert model.body_geomnum[1:].all()


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ('"><link name="x"/>&', '"><link name="x"/>&'),
        ("a\x1b\n\udcffb", "a___b"),
        ("Arm é", "Arm é"),
    ],
)
def test_the_rigs_name_stays_text(name, read):
    robot = ElementTree.fromstring(arm_urdf(ARMS["scara"], name).encode())
    assert robot.get("name") == read
    assert len(robot.findall("link")) == len(ARMS["scara"].joints) + 3
