import math

import pytest

from mouse_arm import load_rig
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.panel.taught import TaughtTask, saved_tasks
from mouse_arm.rig.drivetrain import assumed_drivetrain
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.steps import Grip, Wait

ARM = load_rig("cylindrical").arm
POSE = {"waist": 0.5, "lift": 0.1234, "reach": 0.0, "wrist": 1.0}


@pytest.fixture
def task():
    task = TaughtTask(ARM)
    task.add_pose(POSE)
    task.actions += [Grip(True), Wait(1.0), Grip(False)]
    return task


def test_a_saved_task_reads_back_as_it_was_taught(task, tmp_path):
    move, *rest = load_task(task.save(tmp_path, "mine.yaml"), ARM)
    assert move.action.positions == pytest.approx(POSE, abs=1e-5)
    assert [step.action for step in rest] == [Grip(True), Wait(1.0), Grip(False)]
    (tmp_path / "rig.yaml").write_text("arm: {}")
    assert saved_tasks(tmp_path) == {"mine.yaml": tmp_path / "mine.yaml"}


def test_a_pose_just_past_a_limit_runs_whatever_the_limit_and_the_name(tmp_path):
    arm = Arm((Joint("no", True, (-1.0, 1.0), a=0.1), Joint("null", False, (0.0, math.pi / 10))))
    task = TaughtTask(arm)
    task.add_pose({"no": 1.0001, "null": 0.3142})
    steps = load_task(task.save(tmp_path, "edge"), arm)
    (planned,) = plan_task(steps, assumed_drivetrain(arm), local_solver(arm))
    assert planned.target == pytest.approx({"no": 1.0, "null": math.pi / 10}, abs=1e-6)


@pytest.mark.parametrize("name", ["", "..", "../up", "a/b", "a\\b", ".hidden", "a\0", "x" * 300])
def test_a_name_cannot_lead_out_of_the_folder(task, tmp_path, name):
    (folder := tmp_path / "tasks").mkdir()
    with pytest.raises(InputError, match="Name the task"):
        task.save(folder, name)
    assert list(tmp_path.rglob("*")) == [folder]


def test_neither_a_file_nor_a_link_is_written_over(task, tmp_path):
    (tmp_path / "old.yaml").write_text("precious")
    (tmp_path / "link.yaml").symlink_to(tmp_path / "elsewhere")
    for name in ("old", "link"):
        with pytest.raises(InputError, match="exists already"):
            task.save(tmp_path, name)
    assert (tmp_path / "old.yaml").read_text() == "precious"
    assert sorted(file.name for file in tmp_path.iterdir()) == ["link.yaml", "old.yaml"]


def test_a_folder_that_has_gone_is_reported(task, tmp_path):
    with pytest.raises(MouseArmError, match="cannot be written: No such file"):
        task.save(tmp_path / "gone", "mine")
