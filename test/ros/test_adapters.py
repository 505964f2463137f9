"""FollowJointTrajectory and GetPositionIK, against the real control_msgs and moveit_msgs."""

import math

import pytest

pytest.importorskip("control_msgs", reason="needs a sourced ROS 2 with control_msgs")
pytest.importorskip("moveit_msgs", reason="needs a sourced ROS 2 with moveit_msgs")

from builtin_interfaces.msg import Duration, Time
from control_msgs.action import FollowJointTrajectory
from control_msgs.msg import JointTolerance
from moveit_msgs.srv import GetPositionIK
from rclpy.action import ActionClient
from trajectory_msgs.msg import JointTrajectoryPoint
from transforms3d.quaternions import mat2quat

from mouse_arm import load_rig

Result = FollowJointTrajectory.Result


@pytest.fixture(scope="module")
def client(module_graph):
    module_graph.start("articulated")
    name = "motion_controller/follow_joint_trajectory"
    client = ActionClient(module_graph.node, FollowJointTrajectory, name)
    module_graph.wait_until(client.server_is_ready)
    return client


def follow(graph, client, names, positions, stamp=0, feedback=None, **tolerances):
    goal = FollowJointTrajectory.Goal(**tolerances)
    goal.trajectory.header.stamp = Time(sec=stamp)
    goal.trajectory.joint_names = names
    at_rest = [0.0] * len(names)
    goal.trajectory.points = [
        JointTrajectoryPoint(
            positions=positions, velocities=at_rest, time_from_start=Duration(sec=1)
        )
    ]
    handle = graph.result(client.send_goal_async(goal, feedback))
    return graph.result(handle.get_result_async()).result


def test_a_trajectory_succeeds_with_feedback(module_graph, client):
    feedback = []
    erased = [JointTolerance(name="waist", position=-1.0), JointTolerance(name="elbow")]
    result = follow(
        module_graph,
        client,
        ["elbow", "waist"],
        [0.5, -1.0],
        0,
        feedback.append,
        path_tolerance=erased,
    )
    assert result.error_code == Result.SUCCESSFUL, result.error_string
    last = feedback[-1].feedback
    assert last.joint_names == ["elbow", "waist"]
    assert list(last.actual.positions) == pytest.approx([0.5, -1.0], abs=0.1)


@pytest.mark.parametrize(
    ("name", "position", "options", "code"),
    [
        ("knee", 1.0, {}, Result.INVALID_JOINTS),
        ("waist", 9.0, {}, Result.INVALID_GOAL),
        ("waist", 1.0, {"stamp": 1}, Result.OLD_HEADER_TIMESTAMP),
        (
            "shoulder",
            1.0,
            {"path_tolerance": [JointTolerance(name="shoulder", position=1e-4)]},
            Result.PATH_TOLERANCE_VIOLATED,
        ),
        (
            "shoulder",
            -0.5,
            {"goal_tolerance": [JointTolerance(name="shoulder", position=1e-5)]},
            Result.GOAL_TOLERANCE_VIOLATED,
        ),
    ],
)
def test_each_failure_has_its_code(module_graph, client, name, position, options, code):
    result = follow(module_graph, client, [name], [position], **options)
    assert (result.error_code, bool(result.error_string)) == (code, True)


def ik_request(q):
    pose, request = load_rig("articulated").arm.fk(q), GetPositionIK.Request()
    place, turn = (
        getattr(request.ik_request.pose_stamped.pose, it) for it in ("position", "orientation")
    )
    place.x, place.y, place.z = pose[:3, 3].tolist()
    turn.w, turn.x, turn.y, turn.z = mat2quat(pose[:3, :3]).tolist()
    return request


def test_compute_ik_answers_with_moveits_codes(module_graph, client):
    def code(change):
        request = ik_request([0.3, -0.5, math.pi / 3])
        change(request.ik_request)
        response = module_graph.call(GetPositionIK, "compute_ik", request)
        return response.error_code.val, list(response.solution.joint_state.position)

    assert code(lambda it: None) == (1, pytest.approx([0.3, -0.5, math.pi / 3]))
    assert code(lambda it: setattr(it.pose_stamped.pose.position, "x", 5.0)) == (-31, [])
    assert code(lambda it: setattr(it.pose_stamped.header, "frame_id", "map")) == (-21, [])
    assert code(lambda it: setattr(it, "ik_link_name", "elbow")) == (-18, [])
    assert code(lambda it: setattr(it, "avoid_collisions", True)) == (-22, [])
