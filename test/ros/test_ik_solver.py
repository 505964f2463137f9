"""`solve_ik` and `solve_fk` in processes of their own, seen from a separate client."""

import math

import numpy as np
import pytest
from numpy import radians
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from geometry_msgs.msg import PoseStamped
from mouse_arm_interfaces.srv import SolveFK, SolveIK
from sensor_msgs.msg import JointState

from mouse_arm import load_rig
from mouse_arm.kinematics import Reason

Request, Response = SolveIK.Request, SolveIK.Response
RIGS = ["cylindrical", "articulated", "ksr10", "gantry", "scara"]
REACHABLE = [-0.370360, 0.746884, 0.084701]


class Client:
    """Each bundled arm has an `ik_solver`, in a namespace of its name."""

    def __init__(self, graph):
        self.graph, self.clients = graph, {}
        for rig in RIGS:
            graph.start(rig, only=["ik_solver"], namespace=rig)
            for kind, name in ((SolveIK, "solve_ik"), (SolveFK, "solve_fk")):
                self.clients[rig, kind] = graph.node.create_client(kind, f"{rig}/{name}")
        graph.wait_until(lambda: all(each.service_is_ready() for each in self.clients.values()))

    def ik(self, target, rig="cylindrical", **fields):
        return self._call(rig, SolveIK, target=target, **fields)

    def fk(self, q, rig="cylindrical"):
        return self._call(rig, SolveFK, positions=list(map(float, q)))

    def _call(self, rig, kind, **fields):
        return self.graph.result(self.clients[rig, kind].call_async(kind.Request(**fields)))


@pytest.fixture(scope="module")
def client(module_graph):
    return Client(module_graph)


def stamped(xyz, quaternion=(0, 0, 0, 1), frame=""):
    target = PoseStamped()
    target.header.frame_id = frame
    point, turn = target.pose.position, target.pose.orientation
    point.x, point.y, point.z = map(float, xyz)
    turn.x, turn.y, turn.z, turn.w = map(float, quaternion)
    return target


def cylindrical_pose(waist, lift, reach, wrist):
    """From the paper's equations, so that it owes nothing to our forward kinematics."""
    turn = Rotation.from_euler("ZXZ", [waist, -math.pi / 2, math.pi / 2 + wrist])
    height = 0.125 + lift - 0.2205 - 0.028 * math.cos(wrist)
    unturned = [0.0725 - 0.028 * math.sin(wrist), 0.532 + reach, height]
    return stamped(Rotation.from_euler("z", waist).apply(unturned), turn.as_quat())


def matrix(target):
    point, turn = target.pose.position, target.pose.orientation
    rotation = Rotation.from_quat([turn.x, turn.y, turn.z, turn.w]).as_matrix()
    return np.column_stack([rotation, [point.x, point.y, point.z]])


def positions(response):
    return [list(state.position) for state in response.solutions]


@pytest.mark.parametrize(
    ("waist", "wrist"), [(0, 0), (30, 45), (180, 0), (185, 90), (90, 270), (185, 270), (190, 300)]
)
def test_both_services_are_right_over_the_whole_range(client, waist, wrist):
    q = [radians(waist), 0.2, 0.3, radians(wrist)]
    response = client.ik(cylindrical_pose(*q))
    assert (response.success, response.reason) == (True, Response.SOLVED)
    assert response.solutions[0].name == ["waist", "lift", "reach", "wrist"]
    assert_allclose(positions(response), [q], atol=1e-9)
    pose = client.fk(q).pose
    assert pose.header.frame_id == "base_link"
    assert_allclose(matrix(pose), matrix(cylindrical_pose(*q)), atol=1e-9)


@pytest.mark.parametrize("rig", RIGS)
@pytest.mark.parametrize("constraint", range(4))
def test_each_arm_is_served_with_each_constraint(client, rig, constraint):
    arm = load_rig(rig).arm
    q = arm.chain.spread(2)[1]
    target = client.fk(q, rig).pose
    assert_allclose(matrix(target), arm.fk(q)[:3], atol=1e-9)
    response = client.ik(target, rig, constraint=constraint)
    assert response.success
    fixed = {
        Request.POSE: np.s_[:3, :],
        Request.POSITION: np.s_[:3, 3],
        Request.POSITION_AND_APPROACH: np.s_[:3, 2:],
        Request.POSITION_AND_PITCH: ([0, 1, 2, 2], [3, 3, 3, 2]),
    }[constraint]
    for solution in positions(response):
        assert_allclose(arm.fk(solution)[fixed], matrix(target)[fixed], atol=1e-9)


@pytest.mark.parametrize(
    ("target", "fields", "message"),
    [
        (stamped([math.nan, 0, 0]), {}, "NaN"),
        (stamped([0, math.inf, 0]), {"constraint": Request.POSITION}, "finite"),
        (stamped(REACHABLE, (0, 0, math.nan, 1)), {}, "quaternion holds NaN"),
        (stamped(REACHABLE, (0, 0, 0, 0)), {}, "quaternion is zero"),
        (stamped(REACHABLE, frame="map"), {}, 'frame "map" is unknown'),
        (stamped(REACHABLE), {"seed": [0.0, 0.0]}, "length 2, but the arm has 4 joints"),
        (stamped(REACHABLE), {"seed": [math.nan] * 4}, "seed holds NaN"),
        (stamped(REACHABLE), {"constraint": 9}, "constraint 9 is unknown"),
        (stamped(REACHABLE), {"position_tolerance": -1.0}, "tolerance"),
    ],
)
def test_a_bad_request_is_refused_and_the_node_lives_on(client, target, fields, message):
    response = client.ik(target, **fields)
    assert (response.success, response.reason) == (False, Response.INVALID_REQUEST)
    assert message in response.message and not response.solutions
    assert client.ik(stamped(REACHABLE, (0, 0, 0, 0)), constraint=Request.POSITION).success


@pytest.mark.parametrize(
    ("rig", "target", "reason", "message"),
    [
        ("cylindrical", cylindrical_pose(1, 0.1, 0.612, 1), "JOINT_LIMIT", "27.8 mm past"),
        ("articulated", stamped([0.5, 0, 0.03]), "OUT_OF_REACH", "by 100.0 mm"),
        ("ksr10", stamped([0.2, 0.1, 0.1]), "ORIENTATION", "not with that orientation"),
    ],
)
def test_without_a_solution_there_is_a_reason(client, rig, target, reason, message):
    response = client.ik(target, rig)
    assert response.reason == getattr(Response, reason) == Reason[reason]
    assert message in response.message
    assert not (response.success or response.solutions or response.nearest)


def test_the_nearest_configuration_comes_on_request(client):
    response = client.ik(cylindrical_pose(1, 0.1, 0.612, 1), want_nearest=True)
    assert not (response.success or response.solutions)
    assert_allclose(response.nearest, [1, 0.1, 0.5842, 1], atol=0.01)


@pytest.mark.parametrize(("q", "message"), [([0, 0], "length 2"), ([math.nan] * 4, "NaN")])
def test_solve_fk_refuses_bad_positions(client, q, message):
    response = client.fk(q)
    assert not response.success and message in response.message


def test_solve_fk_answers_outside_the_limits_and_says_so(client):
    response = client.fk([0, 0.5, 0, 0])
    assert (response.success, response.message) == (True, 'Outside the limits: "lift".')


def test_an_empty_seed_is_the_current_joint_state(client):
    assert "has not been on joint_states" in client.fk([], "articulated").message
    q = radians([0, -90, 90]).tolist()
    state = JointState(name=["elbow", "shoulder", "waist"], position=q[::-1])
    publisher = client.graph.node.create_publisher(JointState, "articulated/joint_states", 1)
    client.graph.wait_until(
        lambda: publisher.publish(state) or client.fk([], "articulated").success
    )
    response = client.ik(stamped([0.2, 0, 0.23]), "articulated", constraint=Request.POSITION)
    assert len(response.solutions) == 4
    assert_allclose(positions(response)[0], q, atol=1e-9)
