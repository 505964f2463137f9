"""The demo's bottle and glass. They are only scenery, and are not in the simulator."""

import numpy as np
import viser
from mouse_arm_interfaces import msg
from transforms3d.quaternions import mat2quat

from mouse_arm.kinematics.transforms import Array, inverse, pose_from_xyz_rpy
from mouse_arm.panel.listening import listen
from mouse_arm.rig.drivetrain import GRIPPER
from mouse_arm.ros.rig_node import RigNode
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import local_solver, plan_task
from mouse_arm.tasks.steps import Grip

TASK = "pour"

_WITHIN_GRASP = 0.04  # m
_GLASS_FOOT, _GLASS_RIM = -0.1, -0.005  # m above where it is gripped, as all heights here
_BOTTLE_FOOT, _BOTTLE_MOUTH = -0.012, 0.105
_WINE, _WOOD = (170, 30, 70), (205, 170, 125)


class Props:
    """Each prop starts where the task grips it, and follows the tool while it is gripped."""

    def __init__(self, node: RigNode, scene: viser.SceneApi, floor: float) -> None:
        arm = node.rig.require_arm()
        plan = plan_task(load_task(TASK, arm), node.rig.require_drivetrain(), local_solver(arm))
        grips = [step.target for step in plan if isinstance(step.step.action, Grip)]
        bottle, _, glass, handed = (arm.fk(list(q.values()))[:3, 3] for q in grips)
        self.places = np.array([bottle, glass, handed])
        self._scene = scene
        self._poses = {"/bottle": pose_from_xyz_rpy(bottle), "/glass": pose_from_xyz_rpy(glass)}
        self._frames = {name: scene.add_frame(name, show_axes=False) for name in self._poses}
        self._start = dict(self._poses)
        self._held: tuple[str, Array] | None = None
        self._is_shut = False

        self._rod("/bottle/body", 0.034, _BOTTLE_FOOT, 0.062, (40, 130, 80))
        self._rod("/bottle/shoulder", 0.024, 0.062, 0.072, (40, 130, 80))
        self._rod("/bottle/neck", 0.012, 0.072, _BOTTLE_MOUTH, (40, 130, 80))
        self._rod("/glass/wall", 0.039, _GLASS_FOOT, _GLASS_RIM, (150, 200, 235), opacity=0.4)
        self._drink = self._rod("/glass/drink", 0.035, _GLASS_FOOT + 0.005, -0.03, _WINE)
        self._stream = scene.add_line_segments(
            "/stream", np.zeros((1, 2, 3)), _WINE, thickness=0.008
        )
        for index, top in enumerate(self.places[:, 2] + [_BOTTLE_FOOT, _GLASS_FOOT, _GLASS_FOOT]):
            scene.add_frame(f"/stand{index}", False, position=self.places[index] * [1, 1, 0])
            self._rod(f"/stand{index}/top", 0.055, top - 0.01, top, _WOOD)
            self._rod(f"/stand{index}/leg", 0.012, floor, top - 0.01, _WOOD)
            self._rod(f"/stand{index}/foot", 0.06, floor, floor + 0.01, _WOOD)
        listen(node, msg.Outputs, "outputs", self._on_outputs)
        self.put_back()

    def put_back(self) -> None:
        self._held = None
        self._drink.visible = self._stream.visible = False
        for name, pose in self._start.items():
            self._move(name, pose)

    def follow(self, tool: Array) -> None:
        if not self._is_shut:
            self._held = None
        elif self._held:
            self._move(self._held[0], tool @ self._held[1])
        else:
            for name, pose in self._poses.items():
                if np.linalg.norm(pose[:3, 3] - tool[:3, 3]) < _WITHIN_GRASP:
                    self._held = name, inverse(tool) @ pose
        bottle, glass = self._poses["/bottle"], self._poses["/glass"][:3, 3]
        mouth = (bottle @ [0, 0, _BOTTLE_MOUTH, 1])[:3]
        self._stream.visible = bool(bottle[2, 2] < -0.2 and np.linalg.norm(mouth - glass) < 0.1)
        if self._stream.visible:
            self._stream.points = np.array([[mouth, glass - [0, 0, 0.03]]], np.float32)
            self._drink.visible = True

    def _on_outputs(self, outputs: msg.Outputs) -> None:
        for motor in outputs.motors:
            if motor.motor == GRIPPER and (motor.forward or motor.reverse):
                self._is_shut = motor.forward

    def _move(self, name: str, pose: Array) -> None:
        self._poses[name] = pose
        self._frames[name].position, self._frames[name].wxyz = pose[:3, 3], mat2quat(pose[:3, :3])

    def _rod(
        self,
        name: str,
        radius: float,
        bottom: float,
        top: float,
        colour: tuple[int, int, int],
        opacity: float | None = None,
    ) -> viser.CylinderHandle:
        middle = (0, 0, (bottom + top) / 2)
        return self._scene.add_cylinder(
            name, radius, top - bottom, colour, opacity=opacity, position=middle
        )
