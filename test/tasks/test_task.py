import math

import pytest

from mouse_arm import InputError, load_rig
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.steps import Home, LineTo, Move, MoveTo

WIRING = load_rig("cylindrical").drivetrain
POSES = """poses:
  rest: {waist: 0, lift: 10 mm, reach: 0, wrist: 0}
  up: {lift: 20 mm}
  a: {xyz: [0, 0.6, 0], pitch: 0}
  b: {pose: a, offset: [0, 0, 10 mm]}
steps:
"""


def read(tmp_path, steps):
    (tmp_path / "task.yaml").write_text(POSES + steps)
    return load_task(tmp_path / "task.yaml", WIRING.arm)


def test_loops_are_written_out_with_their_poses_and_labels(tmp_path):
    steps = read(
        tmp_path,
        """
  - home: [lift]
  - label: Visit
    for_each: spot
    in: [a, b]
    steps:
      - {repeat: 2, steps: [{move: up}]}
      - line_to: {pose: spot, speed: 5 mm/s}
""",
    )
    up = Move({"lift": 0.02})
    a, b = (LineTo(MoveTo((0, 0.6, z), pitch=0), 0.005) for z in (0, 0.01))
    assert [step.action for step in steps] == [Home(("lift",)), up, up, a, up, up, b]
    assert [step.label for step in steps if step.label] == ["Visit (a)", "Visit (b)"]


def test_a_pose_of_all_joints_is_also_a_place(tmp_path):
    (step,) = read(tmp_path, "- move_to: {pose: rest, offset: [0, 0, 5 mm]}")
    (planned,) = plan_task([step], WIRING, local_solver(WIRING.arm))
    assert math.dist(planned.target.values(), [0, 0.015, 0, 0]) < 1e-9


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("- move: rst", 'Did you mean "rest"'),
        ("- line_to: up", 'leaves out "waist"'),
        ("- move_to: {offset: [0, 0, 0]}", 'needs "xyz", or "pose"'),
        ("- move_to: {xyz: [0, 0, 0], rpy: [0, 0, 0], pitch: 0}", "fixes the pitch"),
        ("- move: {lift: 10,5 mm, reach: 20,5 mm}", "Write decimals with a point"),
        ("- home: lfit", 'Did you mean "lift"'),
        ("- home: everything", "Choose from: all, here, waist"),
        ("- home: [lfit]", 'Did you mean "lift"'),
        ("- grip: grasp", "no switch"),
        ("- {repeat: 0, steps: [{wait: 1}]}", "must be from 1"),
        ("- {repeat: 2}", '"steps" is missing'),
        ("- {for_each: a, in: [b], steps: [{move: a}]}", "is a pose already"),
        ("- {repeat: 9999, steps: [{repeat: 9999, steps: [{wait: 1}]}]}", "over 10,000"),
        ("  &loop [{repeat: 1, steps: *loop}]", "names no whole value"),
        ("- " + "{repeat: 1, steps: [" * 9 + "{wait: 1}" + "]}" * 9, "more than 8 deep"),
        ("- {in: [a], steps: [{move: a}]}", '"for_each" is missing'),
        ("- line_to: {xyz: [0.0725, 2, -0.1235]}", "No path"),
        ("- line_to: {xyz: [0.0725, 0.6, -0.1], speed: 50 mm/s}", "Go slower"),
        ("- line_to: {xyz: [0.0725, 0.6, -0.1], within: 0.1 mm}", "would stray"),
    ],
)
def test_a_bad_task_is_refused_with_line_and_cause(tmp_path, steps, message):
    with pytest.raises(InputError, match=r"task\.yaml:7: ") as caught:
        plan_task(read(tmp_path, steps), WIRING, local_solver(WIRING.arm))
    assert message in str(caught.value)


def test_a_pitch_past_the_vertical_is_refused_before_any_solver_sees_it(tmp_path):
    (down,) = read(tmp_path, "- move_to: {pose: a, pitch: -90 deg}")
    assert down.action.pitch == -math.pi / 2
    with pytest.raises(InputError, match=r"task\.yaml:7: step 1: pitch: must be from"):
        read(tmp_path, "- move_to: {pose: a, pitch: -135 deg}")


def test_on_real_hardware_a_task_must_home_before_it_moves(tmp_path):
    steps = read(tmp_path, "- home: [lift]\n- move: up")
    with pytest.raises(InputError, match='"waist" starts unreferenced'):
        plan_task(steps, WIRING, local_solver(WIRING.arm), None, ["waist", "lift"])
    assert len(plan_task(steps, WIRING, local_solver(WIRING.arm), None, ["lift"])) == 2
