"""What RViz is given: the markers from the real nodes, and a view whose frames and topics exist."""

from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from mouse_arm_interfaces.action import Grip, Move
from rclpy.action import ActionClient
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_srvs.srv import Trigger
from visualization_msgs.msg import Marker

from mouse_arm import load_rig
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.ros.rviz.config import rviz_view

LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
START = np.array([0.0725, 0.532, -0.1235])  # of the cylindrical arm's tool, by its DH table


def manager(rig, prefix):
    view = yaml.safe_load(rviz_view(load_rig(rig), prefix))["Visualization Manager"]
    return view["Global Options"], {display["Name"]: display for display in view["Displays"]}


def place(point):
    return np.array([point.x, point.y, point.z])


def test_the_markers_show_the_target_and_the_way_there(graph):
    options, displays = manager("cylindrical", "left_")
    only = ["hardware", "joint_state_estimator", "motion_controller"]
    graph.start("cylindrical", only, frame_prefix="left_")
    trails = graph.listen(Marker, displays["Trail"]["Topic"]["Value"], LATCHED)
    mover = ActionClient(graph.node, Move, "move")
    gripper = ActionClient(graph.node, Grip, "grip")
    graph.wait_until(lambda: mover.server_is_ready() and gripper.server_is_ready())
    graph.wait_until(lambda: graph.node.count_publishers("trail_marker"))

    def send(lift):
        return graph.result(mover.send_goal_async(Move.Goal(names=["lift"], positions=[lift])))

    assert graph.result(send(0.01).get_result_async()).result.success
    graph.result(gripper.send_goal_async(Grip.Goal(close=True)))
    targets = graph.listen(Marker, displays["Target"]["Topic"]["Value"], LATCHED)  # late
    graph.wait_until(lambda: targets and targets[-1].color.r < 0.5)
    assert place(targets[-1].pose.position) == pytest.approx(START + np.array([0, 0, 0.01]))

    send(0.4)
    graph.wait_until(lambda: trails and len(trails[-1].points) > 3)
    graph.call(Trigger, "stop")
    graph.wait_until(lambda: targets[-1].color.g < 0.5)
    assert place(targets[-1].pose.position) == pytest.approx(START + np.array([0, 0, 0.4]))
    trail = np.array([place(point) for point in trails[-1].points])
    assert trail[:, :2] == pytest.approx(np.tile(START[:2], (len(trail), 1)))
    assert (np.diff(trail[:, 2]) > 0).all()
    assert targets[-1].header.frame_id == trails[-1].header.frame_id == options["Fixed Frame"]


@pytest.mark.parametrize("prefix", ["", "left/", "left_"])
def test_an_arms_view_names_links_of_its_urdf(prefix):
    options, displays = manager("ksr10", prefix)
    robot = ElementTree.fromstring(arm_urdf(load_rig("ksr10").arm, "ksr10", prefix))
    links = {link.get("name") for link in robot.findall("link")}
    joined = {end.get("link") for end in (*robot.iter("parent"), *robot.iter("child"))}
    assert joined == links
    assert all(link.startswith(prefix) for link in links)
    assert {options["Fixed Frame"], displays["Tool"]["Reference Frame"]} <= links
    assert robot.find("joint").get("name") == "waist"  # as in joint_states


@pytest.mark.parametrize(("rig", "frame"), [("ball", "a/base_link"), ("planar", "a/odom")])
def test_the_other_views_take_the_prefix(rig, frame):
    assert manager(rig, "a/")[0]["Fixed Frame"] == frame
