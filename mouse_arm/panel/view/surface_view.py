"""A ball turning, with the trails of its axes, or a floor robot with its path."""

import math
from collections import deque

import numpy as np
import viser
from geometry_msgs.msg import PoseStamped, TwistWithCovarianceStamped
from nav_msgs.msg import Odometry
from std_srvs.srv import Trigger
from transforms3d.euler import euler2quat, quat2euler
from transforms3d.quaternions import quat2mat

from mouse_arm.errors import MouseArmError
from mouse_arm.kinematics.transforms import Array
from mouse_arm.panel.diagnoses import Diagnoses
from mouse_arm.panel.listening import Newest
from mouse_arm.panel.view.inbox import Inbox, Notice
from mouse_arm.panel.view.plot import LivePlot
from mouse_arm.panel.view.server import BLUE, GREEN, ORANGE, RED, add_floor, look_at
from mouse_arm.ros.convert.surface import read_pose
from mouse_arm.ros.rig_node import OK, RigNode
from mouse_arm.units import ANGLE, LENGTH

_GREY, _SKIN = (150, 155, 160), (205, 212, 220)


class _Trail:
    def __init__(
        self, scene: viser.SceneApi, name: str, colour: tuple[int, int, int], longest: int
    ) -> None:
        self.points: deque[Array] = deque(maxlen=longest)
        self._line = scene.add_line_segments(
            name, np.zeros((1, 2, 3)), colour, thickness=2.5, thickness_units="screen"
        )

    def add(self, point: Array) -> None:
        if not self.points or np.linalg.norm(point - self.points[-1]) > 5e-4:
            self.points.append(point)
            path = np.array([self.points[0], *self.points], np.float32)
            self._line.points = np.stack([path[:-1], path[1:]], axis=1)


class _SurfaceView:
    """The view's shared parts: sensors coloured by health, the pose, its reset and the plot."""

    def __init__(
        self, node: RigNode, server: viser.ViserServer, parent: str, units: dict[str, str]
    ) -> None:
        self._server = server
        self._placement = placement = node.rig.require_placement()
        self._diagnoses = Diagnoses(node)
        self._trails: list[_Trail] = []
        self._reset = node.create_client(Trigger, "reset_pose")
        self._inbox = Inbox(server)
        self._text = Notice(server.gui)
        self._inbox.button("Take this pose as the start", self._start_here)
        self._plot = LivePlot(server.gui, units)
        self._sensors = {}
        size = placement.radius / (12 if node.rig.ball else 4)
        for name, place in zip(placement.names, placement.places, strict=True):
            at = np.append(place, placement.radius / 5)[:3]
            path = f"{parent}/sensor_{name}"
            self._sensors[name] = server.scene.add_icosphere(path, size, _GREY, position=at)
            beside = at * (1.25 if node.rig.ball else 1.9)
            server.scene.add_label(f"{path}_name", name, position=beside, anchor="center-center")

    def tick(self) -> None:
        self._inbox.deliver()
        for name, sensor in self._sensors.items():
            status = self._diagnoses.of("ball_fusion", f"sensor {name}")
            sensor.color = _GREY if not status else GREEN if status.level == OK else RED
        with self._server.atomic():
            self._show()

    def close(self) -> None:
        pass

    def _show(self) -> None:
        raise NotImplementedError

    def _start_here(self) -> None:
        if not self._reset.service_is_ready():
            raise MouseArmError("ball_fusion does not answer.")
        self._reset.call_async(Trigger.Request()).add_done_callback(self._forget_trails)

    def _forget_trails(self, _: object) -> None:
        self._inbox.notice.say("")
        for trail in self._trails:
            trail.points.clear()


class BallView(_SurfaceView):
    def __init__(self, node: RigNode, server: viser.ViserServer) -> None:
        super().__init__(node, server, "", {f"about {axis}": "deg/s" for axis in "xyz"})
        self._poses = Newest(node, PoseStamped, "ball/pose")
        self._twists = Newest(node, TwistWithCovarianceStamped, "ball/twist")
        scene, radius = server.scene, self._placement.radius
        self._ball = scene.add_frame("/ball", axes_length=1.2 * radius, axes_radius=radius / 45)
        scene.add_icosphere("/ball/skin", 0.985 * radius, _SKIN, subdivisions=4)
        scene.add_icosphere("/ball/net", radius, _GREY, subdivisions=2, wireframe=True)
        self._trails = [
            _Trail(scene, f"/trail_{axis}", colour, 80)
            for axis, colour in zip("xyz", (RED, GREEN, BLUE), strict=True)
        ]
        add_floor(server, -radius, 8 * radius)
        look_at(server, np.vstack([np.eye(3), -np.eye(3)]) * 1.8 * radius, 35, 25)

    def _show(self) -> None:
        if pose := self._poses.take():
            self._ball.wxyz = turn = np.roll(read_pose(pose), 1)
            for trail, axis in zip(self._trails, quat2mat(turn).T, strict=True):
                trail.add(axis * 1.2 * self._placement.radius)
            self._text.say("Roll {}, pitch {}, yaw {}".format(*map(ANGLE.show, quat2euler(turn))))
        if twist := self._twists.take():
            rate = twist.twist.twist.angular
            self._plot.add(np.degrees([rate.x, rate.y, rate.z]).tolist())


class PlaneView(_SurfaceView):
    def __init__(self, node: RigNode, server: viser.ViserServer) -> None:
        scene, radius = server.scene, node.rig.require_placement().radius
        self._robot = scene.add_frame("/robot", show_axes=False)
        units = {"forward": "mm/s", "left": "mm/s", "turn": "deg/s"}
        super().__init__(node, server, "/robot", units)
        self._odometry = Newest(node, Odometry, "odom")
        body = 1.15 * float(np.linalg.norm(self._placement.places, axis=1).max())
        scene.add_cylinder("/robot/body", body, radius / 5, _SKIN, position=(0, 0, radius / 10))
        nose = (body, radius / 8, radius / 20)
        scene.add_box("/robot/nose", ORANGE, nose, position=(body / 2, 0, radius / 5))
        scene.add_frame("/start", axes_length=radius, axes_radius=radius / 40)
        self._trails = [_Trail(scene, "/path", BLUE, 3000)]
        scene.add_grid(
            "/floor",
            cell_size=0.1,
            section_size=1.0,
            cell_color=(222, 226, 230),
            section_color=(190, 196, 202),
            infinite_grid=True,
            fade_distance=30,
            shadow_opacity=0,
        )
        self._margin = 2 * body
        self._seen = np.zeros((2, 3))  # the corners of what the camera takes in
        self._keep = server.gui.add_checkbox("Keep in view", True)

    def _show(self) -> None:
        if not (odometry := self._odometry.take()):
            return
        x, y, yaw = read_pose(odometry)
        place = np.array([x, y, 0.0])
        self._robot.position, self._robot.wxyz = place, euler2quat(0, 0, yaw)
        self._trails[0].add(place)
        heading = math.remainder(yaw, math.tau)
        self._text.say(f"x {LENGTH.show(x)}, y {LENGTH.show(y)}, yaw {ANGLE.show(heading)}")
        twist = odometry.twist.twist
        speeds = map(LENGTH.from_si, (twist.linear.x, twist.linear.y))
        self._plot.add([*speeds, math.degrees(twist.angular.z)])
        is_inside = ((self._seen[0] < place) & (place < self._seen[1]))[:2].all()
        if self._keep.value and not is_inside:
            self._frame_path()

    def _frame_path(self) -> None:
        path, margin = np.array(self._trails[0].points), np.array([1, 1, 0]) * self._margin
        self._seen = np.array([path.min(axis=0) - margin, path.max(axis=0) + margin])
        look_at(self._server, self._seen, -90, 55)
        start = self._server.initial_camera
        for client in self._server.get_clients().values():
            client.camera.position, client.camera.look_at = start.position, start.look_at
