"""An arm's motors and mechanics in MuJoCo, built from the rig's URDF."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mouse_arm.errors import InputError, MouseArmError, suggest
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.inertia import GRAVITY
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.sim.arm.mechanics.motor import STATIC_FRICTION
from mouse_arm.units import MASS, parse_quantity

_MISSING = 'MuJoCo is not installed. Use ./run, or add it: pip install "mouse-arm[physics]".'

_AT_REST = 1e-4  # of the free speed
_LINK_FRICTION = 0.1  # the share of a joint's friction that lies beyond its play
_LINK_INERTIA = 0.01  # the share of a motor's inertia beyond its play, which keeps a link stable
_RINGING_INERTIA = 1e-4  # of the motor's: too light to shake it
_NO_MASS = 1e-6  # kg, since MuJoCo moves no body of none
_AMPLE_STRENGTH = 1000  # an unknown stall torque, over the most that the arm's weight could ask
_FAR = 1e6  # rad or m, of an end stop that is not there
# The stiffest constraints that are stable in steps of 1 ms.
_SOLREF, _SOLIMP = (0.002, 1.0), (0.9999, 0.9999, 0.001, 0.5, 2.0)


class _Drive:
    """One joint's motor, as MuJoCo's joints. Torques are in N·m, or in N for a slide.

    The motor acts on the URDF's joint or, if there is play, on a rotor that a limited tendon ties
    to it. A sensed part that rings is a light body on a sprung tendon.
    """

    def __init__(self, spec: Any, arm: Arm, axis: Axis, drivetrain: Drivetrain) -> None:
        physics = drivetrain.simulation.of(axis.name)
        motor = physics.true_motor(axis.require_motor())
        stall = motor.stall_torque or _ample_strength(arm, axis)
        free_speed, friction = motor.speed / (1 - motor.dead_band), motor.dead_band * stall
        inertia = motor.spin_up * stall / free_speed
        link = rotor = sensed = spec.joint(axis.name)
        link.limited = False  # a rig's limits are the controller's to keep
        if motor.backlash:
            rotor, play = _add_follower(spec, link, "motor")
            play.limited, play.range = True, (-motor.backlash / 2, motor.backlash / 2)
            play.solref_limit, play.solimp_limit = _SOLREF, _SOLIMP
            link.frictionloss, link.armature = _LINK_FRICTION * friction, _LINK_INERTIA * inertia
        rotor.armature = inertia - link.armature
        _set_end_stops(rotor, physics.end_stops, axis, drivetrain)
        for joint in (link, rotor):
            joint.solref_friction, joint.solimp_friction = _SOLREF, _SOLIMP
        if physics.ringing:
            sensed, spring = _add_follower(spec, link, "sensed")
            sensed.armature = _RINGING_INERTIA * inertia
            self._spring = (spring.name, math.tau * physics.ringing, physics.damping)

        self.name, self._names = axis.name, (link.name, rotor.name, sensed.name)
        self.torque = stall * physics.supply
        self.load = -stall * physics.load
        self.damping = stall / free_speed  # the back-EMF's torque for each unit of speed
        self.kinetic = friction - link.frictionloss
        self.static = min(STATIC_FRICTION * friction, (stall + friction) / 2) - link.frictionloss
        self.at_rest = _AT_REST * free_speed  # the speed below which static friction holds
        self.self_locking = physics.self_locking
        self.link = self.rotor = self.sensed = 0  # degrees of freedom, once the model is compiled

    def bind(self, model: Any) -> None:
        self.link, self.rotor, self.sensed = (int(model.joint(it).dofadr[0]) for it in self._names)
        if self.sensed != self.link:
            name, frequency, damping = self._spring
            inertia, index = model.dof_M0[self.sensed], model.tendon(name).id
            model.tendon_stiffness[index] = inertia * frequency**2
            model.tendon_damping[index] = 2 * damping * inertia * frequency


class MujocoPlant:
    """A `Plant` for `connect(rig, plant=MujocoPlant(rig))`. It needs the extra `physics`.

    It follows the rig's `simulation` section, except for `variation`: it has no randomness. Nor
    does it use a motor's `coast`, which follows from the dynamics.

    `start` has the positions of the joints that do not begin at their origin. `model` and `data`
    are MuJoCo's own, for a viewer or for outside forces. Contacts are off.
    """

    def __init__(
        self, rig: str | Path | Rig, start: Mapping[str, float | str] | None = None
    ) -> None:
        self._mujoco = mujoco = import_mujoco()
        rig = rig if isinstance(rig, Rig) else load_rig(rig)
        drivetrain = rig.require_drivetrain()
        arm = drivetrain.simulation.true_arm(drivetrain.arm)
        joints = tuple(replace(it, mass=it.mass or _NO_MASS) for it in arm.joints)
        spec = mujoco.MjSpec.from_string(arm_urdf(replace(arm, joints=joints, payload=0), rig.name))
        self._set_options(spec)
        self._drives = [_Drive(spec, arm, axis, drivetrain) for axis in drivetrain.axes]
        self.model = spec.compile()
        self.data = mujoco.MjData(self.model)
        for drive in self._drives:
            drive.bind(self.model)
        self.payload = arm.payload
        self._place(drivetrain.axes, start or {})
        # Looking up one of MuJoCo's arrays costs as much as using it.
        self._qpos, self._qvel = self.data.qpos, self.data.qvel
        self._forces, self._biases = self.data.qfrc_applied, self.data.qfrc_bias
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
        speeds, biases = self._qvel.tolist(), self._biases.tolist()
        for drive in self._drives:
            (voltage, conducting), speed = terminals[drive.name], speeds[drive.rotor]
            torque, is_at_rest = voltage * drive.torque, abs(speed) < drive.at_rest
            friction = drive.static if is_at_rest else drive.kinetic
            if drive.self_locking:  # a worm's friction grows with a load that would drive it
                load = drive.load - biases[drive.link]
                if load * (torque + load if is_at_rest else speed) > 0:
                    friction += abs(load)
            self._forces[drive.rotor] = torque + drive.load * (drive.rotor == drive.link)
            self._damping[drive.rotor] = conducting * drive.damping
            self._friction[drive.rotor] = friction
        self._option.timestep = seconds
        self._mujoco.mj_step(self.model, self.data)

    def positions(self) -> dict[str, float]:
        """The joints' positions in rad or m, by name."""
        positions = self._qpos.tolist()
        return {drive.name: positions[drive.sensed] for drive in self._drives}

    def _set_options(self, spec: Any) -> None:
        option, disable = spec.option, self._mujoco.mjtDisableBit
        spec.compiler.fusestatic = False  # keeps `tool0`, which carries the payload
        option.gravity = (0.0, 0.0, -GRAVITY)
        option.disableflags |= int(disable.mjDSBL_CONTACT) | int(disable.mjDSBL_AUTORESET)
        option.noslip_iterations = 3  # without them, a loaded joint creeps through its friction
        option.noslip_tolerance = 0.0

    def _place(self, axes: tuple[Axis, ...], start: Mapping[str, float | str]) -> None:
        names = [axis.name for axis in axes]
        for name in start.keys() - names:
            raise InputError(f'start: there is no joint "{name}". {suggest(name, names)}')
        for axis, drive in zip(axes, self._drives, strict=True):
            position = parse_quantity(str(start.get(axis.name, axis.origin)), axis.joint.dimension)
            self.data.qpos[[drive.link, drive.rotor, drive.sensed]] = position
            self.data.qfrc_applied[drive.link] = drive.load
        self._mujoco.mj_forward(self.model, self.data)


def import_mujoco() -> Any:
    """The `mujoco` module. Raises `MouseArmError`, with the fix, if it does not load."""
    try:
        import mujoco
    except ImportError as error:
        is_absent = error.name == "mujoco"
        raise MouseArmError(_MISSING if is_absent else f"MuJoCo does not load: {error}.") from None
    return mujoco


def _add_follower(spec: Any, link: Any, role: str) -> tuple[Any, Any]:
    """Add a joint that bears no weight, and a tendon whose length is the link's lead over it."""
    # Off centre, or MuJoCo would scale a slide's constraints by its mass and not its armature.
    body = spec.worldbody.add_body(mass=_NO_MASS, inertia=[1e-12] * 3, ipos=[1e-3, 0, 0])
    joint = body.add_joint(name=f"{link.name}-{role}", type=link.type, axis=[1, 0, 0])
    tendon = spec.add_tendon(name=joint.name)
    tendon.wrap_joint(link.name, 1.0)
    tendon.wrap_joint(joint.name, -1.0)
    return joint, tendon


def _set_end_stops(
    joint: Any, stops: tuple[float, float], axis: Axis, drivetrain: Drivetrain
) -> None:
    lower, upper = stops
    for rule in drivetrain.homing:
        if rule.joint == axis.name and rule.to == "end_stop":
            lower, upper = (rule.at, upper) if rule.direction < 0 else (lower, rule.at)
    if math.isfinite(lower) or math.isfinite(upper):
        joint.limited, joint.range = True, (max(lower, -_FAR), min(upper, _FAR))
        joint.solref_limit, joint.solimp_limit = _SOLREF, _SOLIMP


def _ample_strength(arm: Arm, axis: Axis) -> float:
    weight = GRAVITY * (arm.payload + sum(joint.mass for joint in arm.joints))
    return _AMPLE_STRENGTH * max(1.0, weight * (arm.chain.size if axis.joint.revolute else 1.0))
