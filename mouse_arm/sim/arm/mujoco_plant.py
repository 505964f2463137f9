"""An arm's motors and mechanics in MuJoCo, built from the rig's URDF."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mouse_arm.errors import InputError, MouseArmError, suggest
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.inertia import GRAVITY
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.rig.drivetrain import Axis, HomingRule
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.units import MASS, parse_quantity

_MISSING = 'MuJoCo is not installed. Use ./run, or add it: pip install "mouse-arm[physics]".'

_RELAY_FRICTION = 0.2  # of the stall torque
_STICTION = 1.2  # static over kinetic friction
_AT_REST = 1e-4  # of the free speed
_LINK_FRICTION = 0.1  # the share of a joint's friction that lies beyond its play
_NO_MASS = 1e-6  # kg, since MuJoCo moves no body of none
_AMPLE_STRENGTH = 100  # an unknown stall torque, over the most that the arm's weight could ask
# The stiffest constraints that are stable in steps of 1 ms.
_SOLREF, _SOLIMP = (0.002, 1.0), (0.9999, 0.9999, 0.001, 0.5, 2.0)


@dataclass(slots=True)
class _Drive:
    """One motor on its degree of freedom. Torques are in N·m, or in N for a slide."""

    joint: str
    dof: int
    torque: float  # at stall, on the true supply
    damping: float  # the back-EMF's torque for each unit of speed
    kinetic: float
    static: float
    at_rest: float  # the speed below which static friction holds


class MujocoPlant:
    """A `Plant` for `connect(rig, plant=MujocoPlant(rig))`. It needs the extra `physics`.

    `start` has the positions, in SI, of the joints that do not begin at their origin. `model` and
    `data` are MuJoCo's own, for a viewer or for outside forces. Contacts are off.
    """

    def __init__(self, rig: str | Path | Rig, start: Mapping[str, float] | None = None) -> None:
        self._mujoco = mujoco = import_mujoco()
        rig = rig if isinstance(rig, Rig) else load_rig(rig)
        drivetrain = rig.require_drivetrain()
        joints = tuple(replace(it, mass=it.mass or _NO_MASS) for it in drivetrain.arm.joints)
        self._arm = replace(drivetrain.arm, joints=joints)
        spec = mujoco.MjSpec.from_string(arm_urdf(replace(self._arm, payload=0.0), rig.name))
        spec.compiler.fusestatic = False  # keeps `tool0`, which carries the payload
        self._set_options(spec.option)
        for axis in drivetrain.axes:
            _set_end_stop(spec.joint(axis.name), drivetrain.homing)
            self._add_motor(spec, axis)
        self.model = spec.compile()
        self.data = mujoco.MjData(self.model)
        self._drives = [self._drive(axis) for axis in drivetrain.axes]
        self._dofs = {name: int(self.model.joint(name).dofadr[0]) for name in self._arm.names}
        self.payload = self._arm.payload
        self._place(drivetrain.axes, start or {})
        # Looking up one of MuJoCo's arrays costs as much as using it.
        self._qpos, self._qvel, self._forces = (
            self.data.qpos,
            self.data.qvel,
            self.data.qfrc_applied,
        )
        self._damping, self._friction = self.model.dof_damping, self.model.dof_frictionloss
        self._option = self.model.opt

    @property
    def payload(self) -> float:
        """The mass at the tool, in kg. It may be set at any time, also as text: "100 g"."""
        return float(self.model.body("tool0").mass[0])

    @payload.setter
    def payload(self, mass: float | str) -> None:
        kilograms = parse_quantity(str(mass), MASS)
        if kilograms < 0:
            raise InputError(f"The payload is {mass}. Give 0 kg or more.")
        self.model.body("tool0").mass = kilograms
        self._mujoco.mj_setConst(self.model, self._mujoco.MjData(self.model))

    def step(self, seconds: float, terminals: Mapping[str, tuple[float, float]]) -> None:
        """Advance by `seconds`, with each motor's `(voltage, conducting)`. See `Plant`."""
        speeds = self._qvel.tolist()
        for drive in self._drives:
            (voltage, conducting), dof = terminals[drive.joint], drive.dof
            self._forces[dof] = voltage * drive.torque
            self._damping[dof] = conducting * drive.damping
            self._friction[dof] = (
                drive.static if abs(speeds[dof]) < drive.at_rest else drive.kinetic
            )
        self._option.timestep = seconds
        self._mujoco.mj_step(self.model, self.data)

    def positions(self) -> dict[str, float]:
        """The joints' positions in rad or m, by name."""
        positions = self._qpos.tolist()
        return {name: positions[dof] for name, dof in self._dofs.items()}

    def _set_options(self, option: Any) -> None:
        disable = self._mujoco.mjtDisableBit
        option.gravity = (0.0, 0.0, -GRAVITY)
        option.disableflags |= int(disable.mjDSBL_CONTACT) | int(disable.mjDSBL_AUTORESET)
        option.noslip_iterations = 3  # without them, a loaded joint creeps through its friction
        option.noslip_tolerance = 0.0

    def _add_motor(self, spec: Any, axis: Axis) -> None:
        """Put the motor on the joint itself or, if there is play, on a rotor of its own."""
        motor, joint = axis.require_motor(), spec.joint(axis.name)
        stall, friction = _stall_torque(self._arm, axis), _friction(axis)
        joint.solref_friction, joint.solimp_friction = _SOLREF, _SOLIMP
        if motor.backlash:
            joint.frictionloss = _LINK_FRICTION * friction * stall
            rotor = spec.worldbody.add_body(mass=_NO_MASS, inertia=[1e-12] * 3, ipos=[0, 0, 0])
            joint = rotor.add_joint(name=_motor_name(axis), type=joint.type)
            joint.solref_friction, joint.solimp_friction = _SOLREF, _SOLIMP
            play = spec.add_tendon(limited=True, range=[-motor.backlash / 2, motor.backlash / 2])
            play.solref_limit, play.solimp_limit = _SOLREF, _SOLIMP
            play.wrap_joint(axis.name, 1.0)
            play.wrap_joint(joint.name, -1.0)
        joint.armature = motor.spin_up * stall * (1 - friction) / motor.speed

    def _drive(self, axis: Axis) -> _Drive:
        stall, friction = _stall_torque(self._arm, axis), _friction(axis)
        free_speed = axis.require_motor().speed / (1 - friction)
        of_link = float(self.model.joint(axis.name).frictionloss[0])
        return _Drive(
            axis.name,
            dof=int(self.model.joint(_motor_name(axis)).dofadr[0]),
            torque=stall,
            damping=stall / free_speed,
            kinetic=friction * stall - of_link,
            static=_STICTION * friction * stall - of_link,
            at_rest=_AT_REST * free_speed,
        )

    def _place(self, axes: tuple[Axis, ...], start: Mapping[str, float]) -> None:
        for name in start.keys() - self._dofs.keys():
            raise InputError(f'start: there is no joint "{name}". {suggest(name, self._dofs)}')
        for axis in axes:
            position = parse_quantity(str(start.get(axis.name, axis.origin)), axis.joint.dimension)
            self.data.joint(axis.name).qpos = self.data.joint(_motor_name(axis)).qpos = position


def import_mujoco() -> Any:
    """The `mujoco` module. Raises `MouseArmError`, with the fix, if it does not load."""
    try:
        import mujoco
    except ImportError as error:
        is_absent = error.name == "mujoco"
        raise MouseArmError(_MISSING if is_absent else f"MuJoCo does not load: {error}.") from None
    return mujoco


def _set_end_stop(joint: Any, homing: tuple[HomingRule, ...]) -> None:
    """A rig's limits are the controller's to keep. Only an end stop for homing is mechanical."""
    joint.limited = False
    for rule in homing:
        if rule.joint == joint.name and rule.to == "end_stop":
            joint.limited, joint.range = True, sorted((rule.at, -rule.direction * 1e6))
            joint.solref_limit, joint.solimp_limit = _SOLREF, _SOLIMP


def _motor_name(axis: Axis) -> str:
    return f"{axis.name}-motor" if axis.require_motor().backlash else axis.name


def _friction(axis: Axis) -> float:
    motor = axis.require_motor()
    return _RELAY_FRICTION if motor.on_relays else motor.dead_band


def _stall_torque(arm: Arm, axis: Axis) -> float:
    weight = GRAVITY * (arm.payload + math.fsum(joint.mass for joint in arm.joints))
    load = weight * (arm.chain.size if axis.joint.revolute else 1.0)
    return axis.require_motor().stall_torque or max(1.0, _AMPLE_STRENGTH * load)
