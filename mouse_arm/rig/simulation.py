"""The simulated arm's true values. Only the simulator reads them, and never the controller."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mouse_arm.hardware.pinout import Motor
from mouse_arm.kinematics.arm import Arm


@dataclass(frozen=True)
class JointPhysics:
    """One joint, in SI, under the keys of the `simulation` section. None means the rig's value."""

    speed: float | None = None
    spin_up: float | None = None
    friction: float | None = None
    stall_torque: float | None = None
    backlash: float | None = None
    freewheels: bool | None = None
    mass: float | None = None
    self_locking: bool = False
    load: float = 0.0
    supply: float = 1.0
    variation: float = 0.1
    ringing: float = 0.0
    damping: float = 0.05
    end_stops: tuple[float, float] = (-math.inf, math.inf)
    close_delay: float | None = None
    open_delay: float | None = None
    jitter: float = 0.001
    bounce: float = 0.0
    slip_forward: float = 0.0
    slip_reverse: float = 0.0
    hysteresis: float = 0.0
    bow: float = 0.0
    noise: float | None = None  # None: up to one step either way

    def true_motor(self, nominal: Motor) -> Motor:
        """The motor as it really is. Its `dead_band` is its friction, on relays too."""
        delays = ("close_delay", "open_delay") if nominal.on_relays else ()
        return replace(
            nominal,
            bridge=replace(nominal.bridge, **self._given("freewheels", *delays)),
            dead_band=nominal.friction if self.friction is None else self.friction,
            **self._given("speed", "spin_up", "stall_torque", "backlash"),
        )

    def _given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}


@dataclass(frozen=True)
class Simulation:
    """A rig's `simulation` section."""

    joints: Mapping[str, JointPhysics] = field(default_factory=dict)
    payload: float | None = None

    def of(self, joint: str) -> JointPhysics:
        return self.joints.get(joint) or JointPhysics()

    def true_arm(self, nominal: Arm) -> Arm:
        """The arm with its true masses and payload."""
        joints = tuple(
            joint if (mass := self.of(joint.name).mass) is None else replace(joint, mass=mass)
            for joint in nominal.joints
        )
        payload = nominal.payload if self.payload is None else self.payload
        return replace(nominal, joints=joints, payload=payload)
