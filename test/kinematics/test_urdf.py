"""The URDF, and through it FK and the Jacobian, against urdfdom and yourdfpy."""

import io
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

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
    assert (ROOT / f"urdf/{name}.urdf").read_text() == arm_urdf(ARMS[name], name), fix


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
