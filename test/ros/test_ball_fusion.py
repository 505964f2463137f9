"""ball_fusion as a process of its own, fed with counts by the test."""

import math
from itertools import count

import numpy as np
import pytest
import yaml

pytest.importorskip("rclpy", reason="needs ROS 2: use ./run test")

from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped, TwistWithCovarianceStamped
from mouse_arm_interfaces import msg
from nav_msgs.msg import Odometry
from std_srvs.srv import Trigger
from surfaces import BALL, PLANE, TREADMILL, with_sensor
from visualization_msgs.msg import Marker, MarkerArray

from mouse_arm import load_rig
from mouse_arm.messages.counts import Counts
from mouse_arm.rig.editing.write_surface import rig_text
from mouse_arm.ros.convert.core import LATCHED, counts_message, seconds
from mouse_arm.ros.convert.surface import read_pose
from mouse_arm.ros.rviz.config import rviz_view

PERIOD = 0.01  # s
EPOCHS = count(1)


class Device:
    """Publishes the counts of steady motions, faster than real time, and hears the results."""

    def __init__(self, graph, rig, placement, topics, namespace=None, **parameters):
        self.graph, self.placement, self.name = graph, placement, namespace or rig
        graph.start(rig, only=["ball_fusion"], namespace=self.name, **parameters)
        self.heard = [graph.listen(kind, f"{self.name}/{topic}") for topic, kind in topics.items()]
        self.diagnostics = graph.listen(DiagnosticArray, f"{self.name}/diagnostics")
        self.publisher = graph.node.create_publisher(msg.Counts, f"{self.name}/counts", 1000)
        self.tick = 0

    def begin(self):
        """A new epoch, at rest and at the start, once the node and the test hear each other."""
        self.epoch, self.totals = next(EPOCHS), np.full(len(self.placement.axis_names), 5e9)
        for messages in self.heard:
            messages.clear()
        self.graph.wait_until(lambda: self.send([0, 0, 0], 1) or all(self.heard))
        self.move([0, 0, 0], 0.3)
        assert self.graph.call(Trigger, f"{self.name}/reset_pose").success
        self.diagnostics.clear()
        return self

    def send(self, velocity, ticks, blind=()):
        step = (self.placement.matrix @ velocity * PERIOD / self.placement.count_sizes).reshape(
            -1, 2
        )
        step[list(blind)] = 0
        names = self.placement.axis_names
        for _ in range(ticks):
            self.tick += 1
            self.totals += step.ravel()
            time, totals = self.tick * PERIOD, tuple(map(round, self.totals.tolist()))
            counts = Counts(
                self.epoch, time, names, totals, (time,) * len(names), (0,) * len(names)
            )
            stamp = Time(sec=self.tick // 100, nanosec=self.tick % 100 * 10**7)
            self.publisher.publish(counts_message(counts, stamp))

    def move(self, velocity, duration, blind=()):
        """Returns the message on each topic that bears the last sample's stamp."""
        self.send(velocity, round(duration / PERIOD), blind)
        end = pytest.approx(self.tick * PERIOD)
        self.graph.wait_until(
            lambda: all(seconds(each[-1].header.stamp) == end for each in self.heard)
        )
        return [messages[-1] for messages in self.heard]

    def await_status(self, part, words):
        def found():
            statuses = [status for message in self.diagnostics for status in message.status]
            return [each for each in statuses if each.name.endswith(part) and words in each.message]

        return self.graph.wait_until(found)[-1]


@pytest.fixture(scope="module")
def devices(module_graph):
    topics = {"ball/twist": TwistWithCovarianceStamped, "ball/pose": PoseStamped}
    ball = Device(module_graph, "ball", BALL, topics)
    return ball, Device(module_graph, "planar", PLANE, {"odom": Odometry}, frame_prefix="left/")


@pytest.fixture
def ball(devices):
    return devices[0].begin()


@pytest.fixture
def robot(devices):
    return devices[1].begin()


def test_a_ball_gives_its_twist_and_its_orientation_in_the_fixed_frame(ball):
    ball.move([math.pi / 2, 0, 0], 1.0)
    twist, pose = ball.move([0, 0, math.pi / 2], 1.0)
    angular = twist.twist.twist.angular
    assert [angular.x, angular.y, angular.z] == pytest.approx([0, 0, math.pi / 2], abs=0.03)
    assert 0 < twist.twist.covariance[35] < 0.001
    assert read_pose(pose) == pytest.approx([0.5, 0.5, 0.5, 0.5], abs=1e-3)
    assert twist.header.frame_id == pose.header.frame_id == "base_link"


def test_a_plane_gives_odometry_that_a_filter_can_take(robot):
    [odom] = robot.move([0.25, 0, math.pi / 2], 1.0)
    radius = 0.25 / (math.pi / 2)
    assert read_pose(odom) == pytest.approx([radius, radius, math.pi / 2], abs=1e-3)
    assert (odom.header.frame_id, odom.child_frame_id) == ("left/odom", "left/base_link")
    linear = odom.twist.twist.linear
    assert [linear.x, linear.y] == pytest.approx([0.25, 0], abs=0.002)
    for covariance in (odom.pose.covariance.reshape(6, 6), odom.twist.covariance.reshape(6, 6)):
        assert covariance == pytest.approx(covariance.T)
        assert np.linalg.eigvalsh(covariance).min() > 0


def test_a_floor_robots_arrows_are_large_enough_to_read_in_the_bundled_view(robot):
    view = yaml.safe_load(rviz_view(load_rig("planar")))
    manager, height = view["Visualization Manager"], view["Window Geometry"]["Height"]
    # RViz's camera sees 45° from top to bottom.
    pixels_a_metre = height / (2 * manager["Views"]["Current"]["Distance"] * math.tan(math.pi / 8))
    [path] = [display for display in manager["Displays"] if display["Name"] == "Path"]
    length = path["Shape"]["Shaft Length"] + path["Shape"]["Head Length"]
    assert 40 / pixels_a_metre < length < path["Position Tolerance"]

    heard = robot.graph.listen(MarkerArray, "planar/markers", LATCHED)
    robot.graph.wait_until(lambda: heard)
    [heading] = [marker for marker in heard[-1].markers if marker.type == Marker.ARROW]
    assert heading.header.frame_id == "left/base_link"
    assert heading.scale.x > length


def test_the_service_resets_the_pose(robot):
    robot.move([0.25, 0.1, 1.0], 0.5)
    assert robot.graph.call(Trigger, "planar/reset_pose").success
    [odom] = robot.move([0.2, 0, 0], 0.5)
    assert read_pose(odom) == pytest.approx([0.1, 0, 0], abs=1e-3)


def test_a_blind_sensor_is_named_and_taken_back(ball):
    _, pose = ball.move([0, 0, math.pi / 2], 1.0, blind=[1])
    assert read_pose(pose) == pytest.approx([0, 0, 0.5**0.5, 0.5**0.5], abs=1e-3)
    assert ball.await_status("sensor b", "blind").level == DiagnosticStatus.WARN
    ball.diagnostics.clear()
    ball.move([0, 0, math.pi / 2], 0.3)
    assert ball.await_status("sensor b", "No fault").level == DiagnosticStatus.OK


def test_with_one_sensor_left_its_axes_go_on_and_the_third_is_marked_as_unmeasured(ball):
    east, _, normal = BALL.sensors[2].frame
    twist, _ = ball.move(east + normal, 0.5, blind=[0, 1])
    assert ball.await_status("motion", "without a and b").level == DiagnosticStatus.ERROR
    angular = twist.twist.twist.angular
    assert [angular.x, angular.y, angular.z] == pytest.approx(east, abs=0.03)
    covariance = twist.twist.covariance.reshape(6, 6)[3:, 3:]
    assert normal @ covariance @ normal == pytest.approx(1e6)
    assert east @ covariance @ east < 0.01
    ball.move([0, 0, 1], 0.3)
    assert ball.await_status("motion", "lacks some motion").level == DiagnosticStatus.WARN


def test_a_treadmill_runs_on_after_a_glitch_and_a_steady_disagreement_is_named(
    module_graph, tmp_path
):
    (tmp_path / "mill.yaml").write_text(rig_text(TREADMILL, "A treadmill."))
    topics = {"ball/twist": TwistWithCovarianceStamped}
    mill = Device(module_graph, tmp_path / "mill.yaml", TREADMILL, topics, "mill").begin()
    mill.move([0, -2, 1], 0.5)
    mill.move([0, -2, 1], 0.1, blind=[1])
    assert mill.await_status("motion", "In doubt").level == DiagnosticStatus.WARN
    mill.diagnostics.clear()
    [twist] = mill.move([0, -2, 0], 1.0)
    assert twist.twist.twist.angular.y == pytest.approx(-2, abs=0.03)
    values = {each.key: each.value for each in mill.await_status("motion", "Tracking").values}
    assert float(values["doubtful_seconds"]) == pytest.approx(0.1, abs=0.03)
    assert float(values["unseen_seconds"]) == 0

    mill.placement = with_sensor(TREADMILL, 0, cpi=(1120, 1120))
    mill.begin().move([0, 0, 2], 2.5)
    warning = mill.await_status("calibration", '"rear" steadily reads 0.70')
    assert warning.level == DiagnosticStatus.WARN


def test_counts_of_another_rig_are_reported_and_the_node_lives_on(ball):
    wrong = Counts(next(EPOCHS), 0.0, ("waist",), (0,), (0.0,), (0,))
    ball.publisher.publish(counts_message(wrong, Time()))
    assert ball.await_status("motion", "has no a_x").level == DiagnosticStatus.ERROR
    _, pose = ball.move([1, 0, 0], 0.5)
    assert read_pose(pose)[0] == pytest.approx(math.sin(0.25), abs=1e-3)


def test_the_transform_is_the_odometrys_pose_when_asked_for(module_graph):
    tf2 = pytest.importorskip("tf2_msgs.msg", reason="needs a sourced ROS 2")
    transforms = module_graph.listen(tf2.TFMessage, "/tf")
    robot = Device(module_graph, "planar", PLANE, {"odom": Odometry}, "asked", publish_tf=True)
    robot.begin()
    module_graph.wait_until(lambda: robot.send([0, 0, 0], 1) or transforms)
    [odom] = robot.move([0.25, 0, 1.0], 0.5)
    module_graph.wait_until(lambda: transforms[-1].transforms[0].header == odom.header)
    [sent], pose = transforms[-1].transforms, odom.pose.pose
    place = sent.transform.translation
    assert (sent.header.frame_id, sent.child_frame_id) == ("odom", "base_link")
    assert (place.x, place.y) == (pose.position.x, pose.position.y)
    assert sent.transform.rotation == pose.orientation
